// What an admin does to the cluster of scripts/cluster. Each change is undone when the test ends.
import { execFileSync } from "node:child_process";
import { onTestFinished } from "vitest";
import { ROOT } from "../support/cli.js";

export const cluster = (args, input) =>
  execFileSync(`${ROOT}scripts/cluster`, args, { input, encoding: "utf8", stdio: "pipe" });
export const kubectl = (line, input) => cluster(["kubectl", ...line.split(" ")], input);

export function apply(object) {
  kubectl("apply -f -", JSON.stringify(object));
  const remove = () => void kubectl("delete --ignore-not-found -f -", JSON.stringify(object));
  onTestFinished(remove);
  return remove;
}

/** Sets the Pod Security level of pkgtest's namespace. */
export function allow(level) {
  const label = (name) =>
    void kubectl(`label --overwrite namespace pkgtest pod-security.kubernetes.io/enforce=${name}`);
  label(level);
  onTestFinished(() => label("restricted"));
}
