name: pkgtest
description: Tests the packed tarball in fresh projects, with a cache, annotations, a job summary and an HTML report.
branding: { icon: package, color: green }

inputs:
  args:
    description: Flags for pkgtest. Quotes group words, and nothing else that a shell would read has a meaning.
    default: ""
  working-directory:
    description: The folder of the package or the workspace.
    default: .
  artifact-name:
    description: The name of the artifact with the HTML report and the logs. Each job of a workflow needs its own.
    default: pkgtest
  cache:
    description: With "false", no cache is restored or saved. A job that publishes should use none.
    default: "true"

runs:
  using: composite
  steps:
    # A cache is saved once a week, since each takes hundreds of megabytes of the repository's share.
    - id: week
      shell: bash
      run: date -u +week=%G-%V >>"$GITHUB_OUTPUT"

    - id: restore
      if: ${{ inputs.cache != 'false' }}
      uses: actions/cache/restore@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        path: ${{ runner.temp }}/pkgtest-cache
        key: pkgtest-${{ runner.arch }}-${{ inputs.artifact-name }}-${{ steps.week.outputs.week }}
        restore-keys: pkgtest-${{ runner.arch }}-${{ inputs.artifact-name }}-

    - id: pkgtest
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        PKGTEST_ARGS: ${{ inputs.args }}
        PKGTEST_CACHE_DIR: ${{ runner.temp }}/pkgtest-cache
      run: |
        # xargs splits the words as a shell would, and runs none of them. All of this works in macOS's Bash 3.2.
        xargs -r printf '%s\0' <<<"$PKGTEST_ARGS" >"$RUNNER_TEMP/pkgtest-args"
        args=()
        while IFS= read -r -d '' word; do args+=("$word"); done <"$RUNNER_TEMP/pkgtest-args"
        # From node_modules the action has its own program. From a repository it uses the project's.
        program=$GITHUB_ACTION_PATH/dist/pkgtest.js
        [ -f "$program" ] || program=$(node -p 'require.resolve("pkgtest-sandbox/package.json").replace(/package.json$/, "dist/pkgtest.js")')
        node "$program" "${args[@]}" --reporter html=.pkgtest/report.html

    - if: ${{ !cancelled() && inputs.cache != 'false' && steps.restore.outputs.cache-hit != 'true' }}
      uses: actions/cache/save@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        path: ${{ runner.temp }}/pkgtest-cache
        key: ${{ steps.restore.outputs.cache-primary-key }}

    - if: ${{ !cancelled() }}
      uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
      with:
        name: ${{ inputs.artifact-name }}
        path: ${{ inputs.working-directory }}/.pkgtest
        include-hidden-files: true
        overwrite: true
