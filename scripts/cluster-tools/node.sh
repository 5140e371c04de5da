#!/usr/bin/env bash
# The first process of the test cluster's namespaces. scripts/cluster starts it, with the two ports as descriptors 3 and 4.
set -euo pipefail
state=$1 cgroup=$2 address=10.250.0.1
read -r api_port registry_port <"$state/ports"
node "$(dirname "$0")/relay.mjs" serve &
exec 3>&- 4>&-
cd "$state"
export HOME=$state KUBECONFIG=$state/admin.yaml
unset http_proxy https_proxy HTTP_PROXY HTTPS_PROXY

# Copies of other daemons' mounts would keep those busy, and these programs write to fixed places.
findmnt -rno TARGET | grep -E '^/(run|var/lib)/|/(merged|netns|shm)(/|$)' | grep -v '^/dev/' | sort -r | xargs -r umount -l || true
mkdir lib log
mount -t tmpfs run /run
mount --bind lib /var/lib
mount --bind log /var/log
mount --make-rshared /
hostname node
ip link set lo up
ip link add node type bridge
ip address add $address/32 dev node
ip link set node up

if [ -e /sys/fs/cgroup/cgroup.controllers ]; then
  mkdir -p "/sys/fs/cgroup/$cgroup"
else
  for controller in /sys/fs/cgroup/*/; do mkdir -p "$controller$cgroup"; done
  for key in cpus mems; do cat /sys/fs/cgroup/cpuset/cpuset.$key >"/sys/fs/cgroup/cpuset/$cgroup/cpuset.$key"; done
fi

mkdir cni cni-none
echo '{ "cniVersion": "1.0.0", "name": "pods", "plugins": [{ "type": "ptp",
  "ipam": { "type": "host-local", "subnet": "10.251.0.0/24", "routes": [{ "dst": "0.0.0.0/0" }] } }] }' >cni/pods.conflist
echo '{ "cniVersion": "1.0.0", "name": "none", "plugins": [{ "type": "static",
  "ipam": { "type": "static", "addresses": [{ "address": "192.0.2.1/32" }] } }] }' >cni-none/none.conflist
cat >containerd.toml <<END
version = 2
disabled_plugins = ["io.containerd.internal.v1.opt"]
[plugins."io.containerd.grpc.v1.cri"]
  sandbox_image = "localhost/pause:1"
  disable_apparmor = true
  restrict_oom_score_adj = true
  cni = { bin_dir = "/usr/lib/cni", conf_dir = "$state/cni" }
  containerd.runtimes.runc = { runtime_type = "io.containerd.runc.v2" }
  containerd.runtimes.no-network = { runtime_type = "io.containerd.runc.v2", cni_conf_dir = "$state/cni-none" }
END
cat >registry.yaml <<END
version: 0.1
log: { level: error, accesslog: { disabled: true } }
storage: { filesystem: { rootdirectory: /var/lib/registry } }
http: { addr: "127.0.0.1:$registry_port" }
END
cat >kubelet.yaml <<END
apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
tlsCertFile: $state/server.crt
tlsPrivateKeyFile: $state/server.key
authentication: { x509: { clientCAFile: $state/ca.crt }, anonymous: { enabled: false } }
cgroupDriver: cgroupfs
cgroupRoot: /$cgroup
failSwapOn: false
oomScoreAdj: 0
makeIPTablesUtilChains: false
resolvConf: ""
volumePluginDir: /run/plugins
evictionHard: { memory.available: 100Mi }
imageGCHighThresholdPercent: 100
END

await() { until "$@" >/dev/null 2>&1; do sleep 0.2; done; }

# Every pod needs an image that does nothing. This one is the machine's own `sleep`.
import_pause() {
  mkdir pause
  # shellcheck disable=SC2046
  tar -chf pause/layer.tar /bin/sleep $(ldd /bin/sleep | grep -o '/[^ ]*') 2>/dev/null
  printf '{ "os": "linux", "architecture": "%s", "config": { "Cmd": ["/bin/sleep", "infinity"] },
    "rootfs": { "type": "layers", "diff_ids": ["sha256:%s"] } }' \
    "$(dpkg --print-architecture 2>/dev/null)" "$(sha256sum pause/layer.tar | cut -d' ' -f1)" >pause/config.json
  echo '[{ "RepoTags": ["localhost/pause:1"], "Config": "config.json", "Layers": ["layer.tar"] }]' >pause/manifest.json
  tar -cf - -C pause . | ctr --namespace k8s.io images import -
}

serve_api() {
  while true; do
    kube-apiserver --secure-port "$api_port" --advertise-address $address --service-cluster-ip-range 10.252.0.0/24 \
      --etcd-servers http://127.0.0.1:2379 --watch-cache=false --authorization-mode RBAC --client-ca-file ca.crt \
      --tls-cert-file server.crt --tls-private-key-file server.key --kubelet-certificate-authority ca.crt \
      --kubelet-client-certificate admin.crt --kubelet-client-key admin.key --kubelet-preferred-address-types InternalIP \
      --service-account-issuer https://$address --service-account-key-file server.crt --service-account-signing-key-file server.key &
    echo $! >api.pid
    wait $! || sleep 2
  done
}

# The kubelet sets sysctls that are the whole machine's. It sees plain files in their place, and can write no other.
run_kubelet() {
  mount --make-rprivate /proc
  mount --bind -o ro /proc/sys /proc/sys
  for key in vm/{overcommit_memory,panic_on_oom} kernel/{panic,panic_on_oops} kernel/keys/root_max{keys,bytes}; do
    echo 0 >"/run/${key//\//.}"
    mount --bind "/run/${key//\//.}" "/proc/sys/$key"
  done
  exec kubelet --config kubelet.yaml --kubeconfig admin.yaml --node-ip "$1"
}

containerd --config containerd.toml &>logs/containerd &
docker-registry serve registry.yaml &>logs/registry &
etcd --data-dir /run/etcd &>logs/etcd &
serve_api &>logs/api &
await ctr version
import_pause
await kubectl get --raw /readyz
kube-controller-manager --kubeconfig admin.yaml --leader-elect=false --secure-port 0 --root-ca-file ca.crt \
  --flex-volume-plugin-dir /run/plugins &>logs/controllers &
kube-scheduler --kubeconfig admin.yaml --leader-elect=false --secure-port 0 &>logs/scheduler &
export -f run_kubelet
unshare --mount --propagation unchanged bash -ec "run_kubelet $address" &>logs/kubelet &
wait
