#!/bin/sh
# Runs as root in a set-up sandbox, whose only network is the gateway.
#
#   system-packages.sh configure                       makes a working dpkg and apt of a root that was only unpacked
#   system-packages.sh update                          fetches apt's package lists
#   system-packages.sh install <set>...                installs toolchain, browser or python with the image's own package manager
set -eu
export DEBIAN_FRONTEND=noninteractive

has() { command -v "$1" >/dev/null; }

configure() {
  debs=/opt/pkgtest/debs
  mkdir -p /var/lib/dpkg/info /var/lib/dpkg/updates /etc/dpkg/dpkg.cfg.d /etc/apt/apt.conf.d
  touch /var/lib/dpkg/status /var/lib/dpkg/available
  printf '%s\n' force-unsafe-io 'path-exclude=/usr/share/doc/*' 'path-exclude=/usr/share/info/*' \
    'path-exclude=/usr/share/locale/*' 'path-exclude=/usr/share/man/*/*' >/etc/dpkg/dpkg.cfg.d/pkgtest
  # No daemon is to start.
  printf '#!/bin/sh\nexit 101\n' >/usr/sbin/policy-rc.d
  chmod 755 /usr/sbin/policy-rc.d
  # Where root is the only user there is, as under bubblewrap, apt has no other to download as.
  if [ "$(awk '{ ids += $3 } END { print ids }' /proc/self/uid_map)" = 1 ]; then
    echo 'APT::Sandbox::User "root";' >/etc/apt/apt.conf.d/pkgtest
  fi
  # The packages depend on each other in circles. All of their files are there already, so any order works.
  dpkg --install --force-depends --force-confold "$debs"/base-passwd_* "$debs"/base-files_* "$debs"/dpkg_* \
    "$debs"/libc6_* "$debs"/perl-base_* "$debs"/mawk_* "$debs"/debconf_*
  dpkg --unpack --force-depends --force-confold --skip-same-version "$debs"/*.deb
  dpkg --configure --pending --force-confold
  rm -r "$debs"
}

update() {
  has apt-get || return 0
  # The gateway would record each of these lookups as a blocked host.
  echo 'Acquire::EnableSrvRecords "false";' >/etc/apt/apt.conf.d/pkgtest-names
  apt-get update -q -o APT::Update::Error-Mode=any
}

install() {
  packages=ca-certificates
  for set in "$@"; do
    if [ "$set" = toolchain ]; then
      if has g++ && has make && has python3 && has git; then continue; fi
      if has apt-get; then packages="$packages g++ make python3 git"
      elif has apk; then packages="$packages g++ make python3 git linux-headers"
      else packages="$packages gcc-c++ make python3 git"; fi
    elif [ "$set" = browser ]; then
      if has chromium || has chromium-headless-shell; then continue; fi
      if has apt-get; then packages="$packages chromium-headless-shell"
      else packages="$packages chromium"; fi
    elif ! has python || ! has pip; then
      if has apt-get; then packages="$packages python3 python3-pip python3-venv python-is-python3"
      elif has apk; then packages="$packages python3 py3-pip"
      else packages="$packages python3 python3-pip"; fi
    fi
  done
  if [ "$packages" = ca-certificates ]; then return; fi

  # shellcheck disable=SC2086
  if has apt-get; then
    update
    apt-get install -qy --no-install-recommends -o Dpkg::Options::=--force-unsafe-io $packages
    apt-get clean
  elif has apk; then apk add --no-cache $packages
  elif has dnf; then dnf install -y $packages
  elif has microdnf; then microdnf install -y $packages
  else
    echo "The image has no apt, apk or dnf. Put these in it yourself: $packages" >&2
    exit 1
  fi
}

"$@"
