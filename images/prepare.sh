#!/bin/sh
# Runs as root in an image that has Node, with no network. It keeps to what BusyBox has too, and can run twice.
set -eu

command -v node >/dev/null || { echo "there is no node on the image's PATH" >&2; exit 1; }
node=$(readlink -f "$(command -v node)")
prefix=$(dirname "$(dirname "$node")")

# What the host needs to know about the image.
facts() {
  echo "node $(node --version)"
  echo "prefix $prefix"
  if head -c 4096 "$node" | grep -q ld-musl; then echo "libc musl"; else echo "libc glibc"; fi
  cat /etc/apt/sources.list /etc/apt/sources.list.d/*.list /etc/apt/sources.list.d/*.sources /etc/apk/repositories \
    /etc/yum.repos.d/*.repo 2>/dev/null | sed 's/#.*//' | grep -Eo 'https?://[^ ]+' | sed 's/^/mirror /' || true
}
rm -f /opt/pkgtest/facts
facts >/opt/pkgtest/facts
if [ "${1:-}" = only-facts ]; then exit; fi

# The sandbox's user takes the place of whoever had its id: "node", in the official images.
touch /etc/passwd /etc/group
sed -i '/^[^:]*:[^:]*:1000:/d' /etc/passwd /etc/group
echo 'sandbox:x:1000:1000:pkgtest:/sandbox/home:/bin/sh' >>/etc/passwd
echo 'sandbox:x:1000:' >>/etc/group
mkdir -p /sandbox /pkgtest /tmp

# Node 25 and later have no corepack, and older ones have one whose signing keys have expired.
corepack="$prefix/lib/node_modules/corepack"
rm -rf "$corepack"
mkdir -p "$corepack"
tar -xzf /opt/pkgtest/corepack.tgz -C "$corepack" --strip-components=1 -o
rm /opt/pkgtest/corepack.tgz
chmod -R a+rX "$corepack"
chmod a+x "$corepack"/dist/*.js
# The official images have a Yarn 1 in the way of corepack's.
rm -f "$prefix/bin/corepack" "$prefix/bin/yarn" "$prefix/bin/yarnpkg" "$prefix/bin/pnpm" "$prefix/bin/pnpx"
ln -s ../lib/node_modules/corepack/dist/corepack.js "$prefix/bin/corepack"
node "$prefix/bin/corepack" enable --install-directory "$prefix/bin"

# The slim images have no certificate authorities but those built into Node, so other programs could not use TLS.
if [ ! -s /etc/ssl/certs/ca-certificates.crt ]; then
  mkdir -p /etc/ssl/certs
  rm -f /etc/ssl/certs/ca-certificates.crt
  node -p 'require("tls").rootCertificates.join("\n")' >/etc/ssl/certs/ca-certificates.crt
fi

# Without this link, each Node that handles a date first searches the whole folder of time zones.
if [ ! -e /etc/localtime ] && [ -e /usr/share/zoneinfo/Etc/UTC ]; then
  ln -sf /usr/share/zoneinfo/Etc/UTC /etc/localtime
fi

chmod -R a+rX /opt/pkgtest
