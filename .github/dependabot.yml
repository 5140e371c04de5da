# The libraries are bundled, so a user's own update bot and `npm audit` cannot see them.
version: 2
updates:
  - package-ecosystem: npm
    directory: /
    schedule: { interval: weekly }
    cooldown: { default-days: 7 }
    groups:
      libraries: { update-types: [minor, patch] }
  # This covers the hashes in action.yml too.
  - package-ecosystem: github-actions
    directory: /
    schedule: { interval: weekly }
    cooldown: { default-days: 7 }
