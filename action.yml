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

runs:
  using: composite
  steps:
    - id: restore
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/pkgtest-cache
        key: pkgtest-${{ runner.arch }}-${{ inputs.artifact-name }}-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: pkgtest-${{ runner.arch }}-${{ inputs.artifact-name }}-

    - shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        PKGTEST_ARGS: ${{ inputs.args }}
        PKGTEST_CACHE_DIR: ${{ runner.temp }}/pkgtest-cache
      run: |
        # xargs splits the words as a shell would, and runs none of them.
        xargs -r printf '%s\0' <<<"$PKGTEST_ARGS" >"$RUNNER_TEMP/pkgtest-args"
        mapfile -d '' args <"$RUNNER_TEMP/pkgtest-args"
        # From node_modules the action has its own program. From a repository it uses the project's.
        pkgtest=(node "$GITHUB_ACTION_PATH/dist/pkgtest.js")
        [ -f "${pkgtest[1]}" ] || pkgtest=(npx --no -- pkgtest)
        "${pkgtest[@]}" "${args[@]}" --reporter html=.pkgtest/report.html

    - if: ${{ !cancelled() }}
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/pkgtest-cache
        key: ${{ steps.restore.outputs.cache-primary-key }}

    - if: ${{ !cancelled() }}
      uses: actions/upload-artifact@v4
      with:
        name: ${{ inputs.artifact-name }}
        path: ${{ inputs.working-directory }}/.pkgtest
        include-hidden-files: true
        overwrite: true
