// A cluster may accept a pod and give it more than was asked for. So nothing runs in one until it has shown what it has.
import type { V1Pod } from "@kubernetes/client-node";
import { PkgtestError } from "../../../base/errors.js";
import { recordIn } from "../../../base/records.js";
import { sanitiseLine } from "../../../base/sanitise.js";
import type { PodFacts } from "../../../model/link.js";

export const NOT_ISOLATED = "pod-not-isolated";
/** SETUP_CAPABILITIES, as the kernel numbers them. */
const OF_SETUP = 0x800000fbn;

const WAYS_TO_LOOPBACK = `A NetworkPolicy is not enough, since a cluster may ignore it without a word. Do one of these:
  Set kubernetes.runtimeClass to a RuntimeClass whose pods get no network interface.
  Set kubernetes.removeNetwork to true, in a namespace that allows an init container with NET_ADMIN.
docs/kubernetes.md has the steps for both.`;
const WITHOUT_ADDITIONS = "Exempt pkgtest's namespace from the admission webhook or policy that adds this.";

/** `line` is the guest's first. */
export function assertIsolated(line: string, isForSetup: boolean): void {
  const facts = recordIn(line) ?? {};
  const listOf = (key: keyof PodFacts): string[] => {
    const list = facts[key];
    if (Array.isArray(list) && (list.length > 0 || key === "secrets")) return list.map(String);
    throw refusal(`did not say what ${key} it has`, "Check that sandbox.image prints nothing when Node starts.");
  };
  const others = listOf("interfaces").filter((name) => name !== "lo");
  if (others.length > 0)
    throw refusal(`has a network interface beside loopback (${others.join(", ")})`, WAYS_TO_LOOPBACK);
  const allowed = isForSetup ? OF_SETUP : 0n;
  const extra = listOf("capabilities").find((mask) => !/^[\da-f]+$/.test(mask) || BigInt(`0x${mask}`) & ~allowed);
  if (extra !== undefined) throw refusal(`has capabilities (${extra})`, WITHOUT_ADDITIONS);
  const [secret] = listOf("secrets");
  if (secret) throw refusal(`has a service account token or another secret (${secret})`, WITHOUT_ADDITIONS);
}

/** A token can be mounted anywhere or put in a variable, and another container shares the pod's loopback. */
export function assertAsAsked({ spec: asked }: V1Pod, { spec: admitted }: V1Pod): void {
  const partsOf = (spec: V1Pod["spec"]): string[] => [
    ...[...(spec?.containers ?? []), ...(spec?.initContainers ?? [])].flatMap(({ name, env = [], envFrom = [] }) => [
      `the container ${name}`,
      ...env.flatMap((each) => (each.valueFrom?.secretKeyRef ? `the variable ${each.name}` : [])),
      ...envFrom.flatMap(({ secretRef }) => (secretRef ? `the secret ${secretRef.name}` : [])),
    ]),
    ...(spec?.volumes ?? []).map(({ name }) => `the volume ${name}`),
    ...(["hostPID", "hostIPC", "hostNetwork"] as const).filter((key) => spec?.[key]),
  ];
  const added = partsOf(admitted).filter((part) => !partsOf(asked).includes(part));
  if (added.length > 0) throw refusal(`was given ${added.join(" and ")} by the cluster`, WITHOUT_ADDITIONS);
}

function refusal(what: string, hint: string): PkgtestError {
  return new PkgtestError(sanitiseLine(`The pod ${what}, so nothing was run in it.`), hint, { code: NOT_ISOLATED });
}
