# Nothing here installs your dependencies: they are what is being reviewed.
# Docker-in-Docker needs a privileged runner. A runner of your own also needs "/certs/client" among its volumes.
pkgtest-review:
  image: node:24
  services: [docker:28-dind]
  rules:
    - if: $CI_MERGE_REQUEST_SOURCE_BRANCH_NAME =~ /^(dependabot|renovate)/
  variables:
    DOCKER_HOST: tcp://docker:2376
    DOCKER_TLS_CERTDIR: /certs
    DOCKER_TLS_VERIFY: "1"
    DOCKER_CERT_PATH: /certs/client
    GIT_DEPTH: "0"
  script:
    - npm install --global --ignore-scripts pkgtest-sandbox
    - pkgtest review --since "$CI_MERGE_REQUEST_DIFF_BASE_SHA" --reporter junit="$CI_PROJECT_DIR/review.xml"
  artifacts:
    when: always
    reports:
      junit: review.xml
