# What each job can and cannot do is in docs/platforms.md.
name: test
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true
defaults:
  run:
    shell: bash

jobs:
  # The whole suite wants Debian and root, and starts daemons of its own.
  suite:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - name: Run every test in Debian 12
        run: >-
          docker run --rm --init --privileged --cgroupns=host --env CI=true
          --volume "$PWD:/source:ro" --volume /tmp --volume /var/tmp
          node:20-bookworm sh -c 'cp -R /source /work && exec /work/scripts/test --all'

  host:
    name: host (${{ matrix.os }}, Node ${{ matrix.node }})
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
        node: ["20.19", "24"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: "${{ matrix.node }}" }
      - run: npm ci
      - run: npm run lint
      - run: npm run typecheck
      - run: npx --no -- vitest run test/unit/base test/integration/host
      - name: Plan a run, which needs no engine
        run: node dist/pkgtest.js list --package examples/greeter

  examples:
    name: examples (${{ matrix.os }}, ${{ matrix.engine }})
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, engine: docker }
          - { os: ubuntu-24.04, engine: podman }
          - { os: ubuntu-24.04, engine: bubblewrap }
          - { os: ubuntu-24.04-arm, engine: docker }
          - { os: macos-15-intel, engine: docker }
          - { os: windows-2025, engine: docker }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      PKGTEST_ENGINE: ${{ matrix.engine }}
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: "24" }

      - name: Install Podman or bubblewrap
        if: matrix.engine != 'docker'
        run: sudo apt-get update && sudo apt-get install -y podman catatonit bubblewrap
      - name: Allow user namespaces
        if: matrix.engine == 'bubblewrap'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - name: Start Colima
        if: runner.os == 'macOS'
        run: brew install colima docker && colima start --cpu 3 --memory 6
      # The runner's own Docker has only Windows containers. WSL stops a distribution that has no program open, and
      # forwards its loopback ports to Windows.
      - name: Start Docker in WSL 2
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          wsl --install Ubuntu-24.04 --no-launch --web-download
          wsl -d Ubuntu-24.04 -u root --exec sh -c 'apt-get update && apt-get install -y docker.io'
          wsl -d Ubuntu-24.04 -u root --exec sh -c 'systemctl disable --now docker.socket docker.service || true'
          Start-Process wsl -WindowStyle Hidden -ArgumentList '-d Ubuntu-24.04 -u root --exec dockerd -H tcp://127.0.0.1:2375 --tls=false'
          curl.exe --fail --retry 30 --retry-delay 2 --retry-all-errors http://127.0.0.1:2375/_ping
          Add-Content $env:GITHUB_ENV 'DOCKER_HOST=tcp://127.0.0.1:2375'

      - name: Install the tarball as a user would
        run: npm ci && npm pack --ignore-scripts && npm install --global ./pkgtest-sandbox-*.tgz
      - name: The healthy example passes
        working-directory: examples/greeter
        run: pkgtest doctor && pkgtest --reporter html
      - name: The broken example fails with its finding
        working-directory: examples/undeclared-dependency
        run: |
          status=0
          pkgtest --reporter json=.pkgtest/report.json || status=$?
          [ "$status" = 44 ]
          jq -e '.findings | any(.kind == "undeclared-dependency")' .pkgtest/report.json
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: ${{ matrix.os }}-${{ matrix.engine }}
          path: examples/*/.pkgtest
          include-hidden-files: true
