#!/bin/sh
# Starts the guest in a pod. The image is as it was pulled, so this does for one pod what prepare.sh does for an image.
#
#   pod.sh <the most processes> <the kernel's limit on them> <the largest file, in blocks>
set -eu
own=/opt/pkgtest

# The pod ends when this descriptor closes. See KEEPER in src/sandbox/engines/kubernetes/pod.ts.
until [ -s /pkgtest/timer ]; do sleep 0.05; done
exec 3>/pkgtest/alive
read -r timer </pkgtest/timer
kill "$timer"
rm /pkgtest/alive /pkgtest/timer

mkdir -p $own/corepack $own/bin
tar -xzf $own/corepack.tgz -C $own/corepack --strip-components=1 -o
chmod a+x $own/corepack/dist/*.js
for name in corepack pnpm pnpx yarn yarnpkg; do ln -sf ../corepack/dist/$name.js $own/bin/$name; done
export PATH="$own/bin:$PATH"

if [ ! -s /etc/ssl/certs/ca-certificates.crt ]; then
  export SSL_CERT_FILE=$own/authorities.crt GIT_SSL_CAINFO=$own/authorities.crt CURL_CA_BUNDLE=$own/authorities.crt
fi
# Without a time zone, each Node that handles a date first searches the whole folder of them.
[ -e /etc/localtime ] || export TZ="${TZ:-UTC}"
# shellcheck disable=SC2046
unset $(env | sed -n 's/^\(KUBERNETES_[A-Z0-9_]*\)=.*/\1/p') HOSTNAME

# Shells differ over the letter for processes. The limit on files is for the termination log, which lies on the node's disk.
# shellcheck disable=SC3045
ulimit -u "$2" 2>/dev/null || ulimit -p "$2"
ulimit -f "$3"
ulimit -c 0
exec node $own/guest.cjs --pod --most-tasks "$1"
