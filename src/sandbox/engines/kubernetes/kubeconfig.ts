// Finds the cluster as kubectl does. Kubernetes' own client logs in: certificates, tokens, plug-ins and proxies.
import fs from "node:fs";
import type { RequestOptions } from "node:https";
import path from "node:path";
import { KubeConfig } from "@kubernetes/client-node/dist/config.js";
import { parse } from "yaml";
import type { Environment } from "../../../base/environment.js";
import { messageOf, PkgtestError } from "../../../base/errors.js";
import { isRecord } from "../../../base/records.js";
import { decodeText } from "../../../config/formats/read-text.js";
import type { KubernetesConfig } from "../../../model/config.js";

const SERVICE_ACCOUNT = "/var/run/secrets/kubernetes.io/serviceaccount";
const FILE_KEYS = ["certificate-authority", "client-certificate", "client-key", "tokenFile"];

export interface Access {
  server: string;
  namespace: string;
  /** For the user to read. */
  origin: string;
  /** Runs the user's credential plug-in, if there is one and its last answer has expired. */
  logIn(): Promise<RequestOptions>;
}

export function findAccess({ context, namespace }: KubernetesConfig, environment: Environment): Access {
  const { variables, home, cwd } = environment;
  const named = (variables.KUBECONFIG || path.join(home, ".kube", "config")).split(path.delimiter).filter(Boolean);
  const files = named.map((file) => path.resolve(cwd, file)).filter((file) => fs.existsSync(file));
  const isInPod = files.length === 0 && !context && !variables.KUBECONFIG && !!variables.KUBERNETES_SERVICE_HOST;
  const config = new KubeConfig();
  if (isInPod && fs.existsSync(`${SERVICE_ACCOUNT}/token`)) config.loadFromCluster();
  else if (files.length > 0) config.loadFromString(JSON.stringify(merged(files.map(readFile))));
  else {
    throw new PkgtestError(
      `there is no kubeconfig at ${named.join(" or ")}`,
      "Point KUBECONFIG at one, or run pkgtest in a pod that has a service account token.",
    );
  }

  if (context) config.setCurrentContext(context);
  const [name, cluster] = [config.getCurrentContext(), config.getCurrentCluster()];
  if (!cluster) {
    throw new PkgtestError(
      name ? `the kubeconfig has no context "${name}" with a cluster` : "the kubeconfig has no current context",
      `Set kubernetes.context to one of: ${config.contexts.map((each) => each.name).join(", ")}.`,
    );
  }
  return {
    server: cluster.server.replace(/\/+$/, ""),
    namespace: namespace ?? (config.getContextObject(name)?.namespace?.trim() || "default"),
    origin: isInPod ? "this pod's service account" : `context ${name}`,
    async logIn() {
      const options: RequestOptions = {};
      await config.applyToHTTPSOptions(options);
      return options;
    },
  };
}

type Kubeconfig = Record<string, unknown>;

/** The first file that has a name or a current context wins. */
function merged(configs: Kubeconfig[]): Kubeconfig {
  const lists = ["clusters", "users", "contexts"].map((key) => [key, configs.flatMap((each) => each[key] ?? [])]);
  return {
    ...Object.fromEntries(lists),
    "current-context": configs.map((each) => each["current-context"]).find(Boolean),
  };
}

function readFile(file: string): Kubeconfig {
  try {
    const config =
      parse(decodeText(fs.readFileSync(file), file, Number.POSITIVE_INFINITY), { prettyErrors: false }) ?? {};
    for (const { cluster, user } of [...(config.clusters ?? []), ...(config.users ?? [])])
      if (isRecord(cluster ?? user)) complete(cluster ?? user, path.dirname(file));
    return config;
  } catch (error) {
    throw new PkgtestError(`${file} cannot be read: ${messageOf(error)}`, "`kubectl config view` checks it.");
  }
}

/** What kubectl does with a cluster or a user, and the client library does not. */
function complete(entry: Record<string, unknown>, folder: string): void {
  for (const key of FILE_KEYS) if (typeof entry[key] === "string") entry[key] = path.resolve(folder, entry[key]);
  if (entry.tokenFile) entry["auth-provider"] = { name: "tokenFile", config: { tokenFile: entry.tokenFile } };
  const { exec } = entry;
  if (!isRecord(exec)) return;
  if (/[\\/]/.test(String(exec.command))) exec.command = path.resolve(folder, String(exec.command));
  const value = JSON.stringify({ apiVersion: exec.apiVersion, kind: "ExecCredential", spec: { interactive: false } });
  exec.env = [...[exec.env ?? []].flat(), { name: "KUBERNETES_EXEC_INFO", value }];
}
