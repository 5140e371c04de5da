# Runs of pkgtest in a machine of machine.sh, and from this host against its Docker. Source it.

work=$machine/work
passed=0 failed=0

# A copy of the product and the examples, with settings that suit an emulator.
prepare_work() {
  rm -rf "$work"
  mkdir -p "$work/pkgtest"
  (cd "$repository" && node scripts/build.mjs --no-types && cp -r package.json dist images Dockerfile.node "$work/pkgtest")
  cp -r "$repository"/examples/{greeter,undeclared-dependency} "$repository"/scripts/platforms/qemu/limits "$work"
  rm -rf "$work"/*/.pkgtest
  # pnpm is a native program, and so the quickest to emulate. Only Yarn PnP shows the broken example's mistake.
  settings_for greeter pnpm
  settings_for limits pnpm
  settings_for undeclared-dependency yarn-berry
}

settings_for() {
  printf '%s\n' "node: [22]" "packageManagers: [$2]" "timeout: 15m" "installTimeout: 30m" >"$work/$1/pkgtest.emulated.yaml"
}

# from_host <package> <arguments...>
from_host() {
  (cd "$work/$1" && DOCKER_HOST=unix://$machine/docker.sock PKGTEST_CACHE_DIR=$machine/cache PKGTEST_IMAGE_SOURCE=npm \
    PKGTEST_ENV=emulated PKGTEST_ENGINE=docker node ../pkgtest/dist/pkgtest.js "${@:2}")
}

# copy_work_to <user> <options for tar...>. The cache is kept by registry, so the user is given this host's.
copy_work_to() {
  echo "registry=$(npm config get registry)" >"$work/.npmrc"
  tar -c -C "$work" --exclude=.pkgtest "${@:2}" . -C "$machine" cache | on "$1" "tar -x --no-same-owner"
}

# in_machine <user> <package> <arguments...>
in_machine() {
  on "$1" "cd $2 && PKGTEST_CACHE_DIR=~/cache PKGTEST_IMAGE_SOURCE=npm PKGTEST_ENV=emulated \
    node ../pkgtest/dist/pkgtest.js ${*:3} --offline"
}

count() {
  local title=$1
  if "${@:2}"; then
    passed=$((passed + 1)) && echo "ok: $title"
  else
    failed=$((failed + 1)) && echo "FAILED: $title"
  fi
}

# expect_report <title> <an outcome in outcomes.mjs> <engine> <a command that runs pkgtest...>
expect_report() {
  local status=0 report=$work/report-$((passed + failed)).json
  "${@:4}" --reporter json >"$report" 2>"$work/printed" || status=$?
  count "$1" node "$repository/scripts/platforms/qemu/outcomes.mjs" "$2" "$3" "$status" "$report"
}

# Whether the last run printed all of these.
printed() {
  for text in "$@"; do grep -qF -- "$text" "$work/printed" || { cat "$work/printed" && return 1; }; done
}

# expect_examples <user> <engine>
expect_examples() {
  expect_report "$2: the healthy example passes" passes "$2" in_machine "$1" greeter --engine "$2"
  expect_report "$2: the broken example fails with its finding" undeclared-dependency "$2" \
    in_machine "$1" undeclared-dependency --test-type exports --engine "$2"
}

finish() {
  echo "$passed passed, $failed failed"
  ((failed == 0))
}
