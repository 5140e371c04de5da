// What a sandbox is, in the words of Kubernetes. Unless it is for set-up or removes its network, it meets the
// Pod Security level "restricted".
import { randomBytes, randomInt } from "node:crypto";
import { statSync } from "node:fs";
import type { V1Container, V1Pod, V1Volume, V1VolumeMount } from "@kubernetes/client-node";
import type { KubernetesConfig } from "../../../model/config.js";
import type { Architecture } from "../../../model/names.js";
import { SANDBOX_PATHS, SANDBOX_USER } from "../../../model/sandbox-paths.js";
import { type ContainerSpec, isStreamable, SETUP_CAPABILITIES } from "../engine.js";
import { HOSTS_FILE, SANDBOX_HOSTNAME } from "../etc-files.js";
import { ownerName } from "../owner.js";

export const CONTAINER = "sandbox";
export const OUR_LABEL = ["app.kubernetes.io/managed-by", "pkgtest"] as const;
export const OWNER = "pkgtest/owner";
export const OWN_FOLDER = "/opt/pkgtest";
/** Half of what a project uses, so that the second sandbox that it may need finds room too. */
export const REQUESTED_CPUS = 0.5;
/** Ends even a pod whose code has stopped the guest, after its host has died. */
const LONGEST_LIFE_SECONDS = 12 * 60 * 60;

/**
 * The pod's main process. It ends when nothing holds the pipe open: at first a timer does, and then the guest, which
 * images/pod.sh starts. Nothing reaches the node's logs through it.
 */
const KEEPER = `exec >/dev/null 2>&1; cd ${SANDBOX_PATHS.mounts}; mkfifo alive; sleep 120 >alive & echo $! >timer; cat alive; exit 0`;

/** Slim images have no `ip`, but Perl, which sends the kernel the same request. The guest checks the result. */
const REMOVE_NETWORK = `for path in /sys/class/net/*; do
  [ "\${path##*/}" = lo ] || ip link delete "\${path##*/}" ||
    perl -e 'socket S, 16, 3, 0; send S, pack("LSSLL x4 l x8", 32, 17, 5, 1, 0, shift), 0; recv S, $_, 4096, 0' "$(cat "$path/ifindex")"
done 2>/dev/null; true`;

/** The kernel counts processes by user over the whole node, so each pod has a user of its own. tar holds ids below 2^21. */
const FIRST_USER = 1_000_000;
let lastUser = randomInt(FIRST_USER);

export interface PodPlan extends Omit<ContainerSpec, "image"> {
  /** What the cluster pulls. */
  reference: string;
  /** It runs as root, with a root file system that it can write. */
  isForSetup?: boolean;
}

export function podFor(plan: PodPlan, config: KubernetesConfig, architecture: Architecture): V1Pod {
  const { reference: image, limits, isForSetup = false } = plan;
  const user = FIRST_USER + (++lastUser % FIRST_USER);
  const passed = plan.mounts.filter((mount) => !isStreamable(mount));
  const folders = {
    scratch: SANDBOX_PATHS.scratch,
    tmp: "/tmp",
    mounts: SANDBOX_PATHS.mounts,
    ...(!isForSetup && { own: OWN_FOLDER }),
  };
  const etc = {
    hosts: HOSTS_FILE,
    ...(!isForSetup && {
      passwd: `root:x:0:0:root:/root:/bin/sh\nsandbox:x:${user}:${SANDBOX_USER.gid}:pkgtest:${SANDBOX_PATHS.home}:/bin/sh\n`,
    }),
  };
  const inMemory = (name: string): V1Volume => ({
    name,
    emptyDir: { medium: "Memory", sizeLimit: String(limits.disk) },
  });
  const items = Object.keys(etc).map((path) => ({
    path,
    fieldRef: { fieldPath: `metadata.annotations['pkgtest/${path}']` },
  }));
  const volumeMounts: V1VolumeMount[] = [
    ...Object.entries(folders).map(([name, mountPath]) => ({ name, mountPath })),
    ...Object.keys(etc).map((file) => ({ name: "etc", subPath: file, mountPath: `/etc/${file}`, readOnly: true })),
    ...passed.map(({ target }, index) => ({ name: "mounts", subPath: `passed-${index}`, mountPath: target })),
  ];

  const container = (name: string, script: string, capabilities?: string[]): V1Container => ({
    name,
    image,
    imagePullPolicy: "IfNotPresent",
    command: ["/bin/sh", "-c", script],
    workingDir: "/",
    resources: {
      requests: { cpu: String(Math.min(limits.cpus ?? REQUESTED_CPUS, REQUESTED_CPUS)), memory: String(limits.memory) },
      limits: { memory: String(limits.memory), ...(limits.cpus && { cpu: String(limits.cpus) }) },
    },
    securityContext: {
      runAsUser: capabilities ? 0 : user,
      runAsGroup: capabilities ? 0 : SANDBOX_USER.gid,
      runAsNonRoot: !capabilities,
      allowPrivilegeEscalation: false,
      readOnlyRootFilesystem: !isForSetup,
      capabilities: { drop: ["ALL"], add: capabilities },
    },
  });
  // A mount of part of a volume is a folder, unless a file is there by then.
  const files = passed.flatMap(({ source }, index) =>
    statSync(source).isFile() ? `${SANDBOX_PATHS.mounts}/passed-${index}` : [],
  );
  const makeFiles = {
    ...container("make-files", `touch ${files.join(" ")}`),
    volumeMounts: [{ name: "mounts", mountPath: SANDBOX_PATHS.mounts }],
  };

  return {
    apiVersion: "v1",
    kind: "Pod",
    metadata: {
      name: `pkgtest-${randomBytes(6).toString("hex")}`,
      labels: { [OUR_LABEL[0]]: OUR_LABEL[1], "sidecar.istio.io/inject": "false" },
      annotations: {
        [OWNER]: ownerName(),
        "pkgtest/run": plan.runId,
        "linkerd.io/inject": "disabled",
        ...Object.fromEntries(Object.entries(etc).map(([file, contents]) => [`pkgtest/${file}`, contents])),
      },
    },
    spec: {
      runtimeClassName: config.runtimeClass,
      nodeSelector: {
        "kubernetes.io/os": "linux",
        "kubernetes.io/arch": architecture === "x64" ? "amd64" : architecture,
      },
      restartPolicy: "Never",
      terminationGracePeriodSeconds: 0,
      activeDeadlineSeconds: LONGEST_LIFE_SECONDS,
      automountServiceAccountToken: false,
      enableServiceLinks: false,
      hostname: SANDBOX_HOSTNAME,
      dnsPolicy: "None",
      dnsConfig: { nameservers: ["127.0.0.1"] },
      securityContext: {
        seccompProfile: { type: "RuntimeDefault" },
        sysctls: [{ name: "net.ipv4.ip_unprivileged_port_start", value: "0" }],
      },
      volumes: [...Object.keys(folders).map(inMemory), { name: "etc", downwardAPI: { items } }],
      initContainers: [
        ...(config.removeNetwork ? [container("remove-network", REMOVE_NETWORK, ["NET_ADMIN"])] : []),
        ...(files.length > 0 ? [makeFiles] : []),
      ],
      containers: [
        {
          ...container(CONTAINER, KEEPER, isForSetup ? SETUP_CAPABILITIES : undefined),
          env: [{ name: "HOME", value: isForSetup ? "/root" : SANDBOX_PATHS.home }],
          volumeMounts,
        },
      ],
    },
  };
}
