// What a project's files ask for that widens the sandbox.
import { isGitUrl, withoutLogin } from "../../model/git-url.js";
import type { Inspection } from "../inspect.js";
import { realPath } from "../paths.js";
import { keyOf, type Origin, type Setting, under } from "../settings.js";
import { findOutsidePaths } from "./outside.js";

export interface TrustRequest {
  /** What is asked, for the user to read. */
  text: string;
  /** What is remembered. Records store its hash, so it must stay the same from release to release. */
  identity: string[];
  origin: Origin;
}

export async function trustRequests(inspection: Inspection): Promise<TrustRequest[]> {
  const denied = under(inspection.settings, "sandbox.network.deny")
    .map(({ value }) => String(value))
    .sort();
  const fromSettings = inspection.settings
    .filter(({ origin }) => origin.scope === "project")
    .flatMap((setting) =>
      [...describe(setting, denied), ...describeForCluster(setting, inspection)].map((request) => ({
        ...request,
        origin: setting.origin,
      })),
    );
  const outside = (await findOutsidePaths(inspection)).map(({ file, access, origin }) => ({
    text: `${access} ${file}, outside the project`,
    identity: [access, file],
    origin,
  }));
  return distinct([...fromSettings, ...miseRequests(inspection), ...outside]);
}

export function distinct(requests: TrustRequest[]): TrustRequest[] {
  return [...new Map(requests.map((request) => [JSON.stringify(request.identity), request])).values()];
}

/** `sandbox.env` is not among them: its values are the project's own text, and nothing of the user's. */
function describe(setting: Setting, denied: string[]): Omit<TrustRequest, "origin">[] {
  const key = keyOf(setting);
  const value = String(setting.value);
  const asks = (text: string, ...details: string[]) => [{ text, identity: [key, ...details] }];
  // Dropping a deny widens a wildcard, so they are trusted together.
  const except = value.includes("*") ? denied : [];
  const hosts = except.length > 0 ? `${value} (denied: ${except.join(", ")})` : value;

  switch (key) {
    case "sandbox.passEnv":
      return asks(`pass your variable ${value}`, value);
    case "sandbox.passFiles":
      return asks(`pass your file ${realPath(value)}`, realPath(value));
    case "sandbox.network.allow":
      return asks(`reach ${hosts}`, value, ...except);
    case "sandbox.network.installAllow":
      return asks(`reach ${hosts} while installing`, value, ...except);
    case "sandbox.network.allowPrivate":
      return asks(`let ${value} resolve to a private address`, value);
    case "sandbox.network.allowRegistryTunnel":
      return setting.value ? asks("open tunnels to the registry, which allows publishing") : [];
    case "sandbox.runtime":
      // Any other may be weaker than the engine's own, or than the one that the user chose.
      return value === "runsc" ? [] : asks(`run sandboxes with the container runtime ${value}`, value);
    case "dependents": {
      // git on the host fetches it, with the user's logins and from wherever the URL says.
      const { package: name } = setting.value as { package: string };
      return isGitUrl(name) ? asks(`fetch the repository ${withoutLogin(name)}`, name) : [];
    }
    case "sandbox.ports":
      return (setting.value as { host: number; guest: number }[]).flatMap(({ host, guest }) =>
        asks(`forward your port ${host} to its port ${guest}`, `${host}:${guest}`),
      );
    default:
      return [];
  }
}

/** A pod's image runs inside the cluster before anything has shown that the pod is isolated, and what shows it is its Node. */
function describeForCluster(setting: Setting, { engine }: Inspection): Omit<TrustRequest, "origin">[] {
  const [key, value] = [keyOf(setting), String(setting.value)];
  const choosesCluster = key.startsWith("kubernetes.") && (!engine || engine === "kubernetes");
  const choosesImage = engine === "kubernetes" && /^sandbox\.(image|imageMirror|setup)$/.test(key);
  if (!choosesCluster && !choosesImage) return [];
  return [{ text: `start pods in your cluster with ${key}: ${value}`, identity: [key, value] }];
}

/** Only when the user both turned mise on and wrote the line is it the user's own wish. */
function miseRequests({ mise, settings }: Inspection): TrustRequest[] {
  const isUsersChoice = under(settings, "mise.env")[0]?.origin.scope === "user";
  const verbs = { set: "set mise's variable", variable: "let mise read your variable", code: "have mise evaluate" };
  const sets = [...(mise?.variables ?? [])].map(([text, { origin }]) => ({ kind: "set" as const, text, origin }));
  return [...sets, ...(mise?.uses ?? [])].flatMap(({ kind, text, origin }) => {
    if (kind === "file" || (isUsersChoice && origin.scope === "user")) return [];
    return [{ text: `${verbs[kind]} ${text}`, identity: [`mise.${kind}`, text], origin }];
  });
}
