// A plan's inputs, with no registry.
import { NodeVersions } from "../../src/plan/node-versions.js";

const NODES =
  "14.21.3 16.20.2 18.17.0 18.20.8 19.9.0 20.1.0 20.10.0 20.20.2 21.7.3 22.12.0 22.24.0 24.24.0 25.9.0 26.15.1";

export const catalogOf = (versions, latest) => ({ latest, tags: latest ? { latest } : {}, versions });

export const nodesOn = (day) =>
  new NodeVersions(catalogOf(Object.fromEntries(NODES.split(" ").map((version) => [version, {}]))), new Date(day));

export const manager = (name, fields = {}) => ({
  name,
  alias: "pkgtest default",
  version: "latest",
  yarnrc: {},
  ...fields,
});

export const resolver = {
  nodes: nodesOn("2026-12-01"),
  manager: ({ name, version }, node) => ({
    version: version === "latest" ? "1.0.0" : version,
    layout: { pnpm: "isolated", "yarn-berry": "pnp" }[name] ?? "hoisted",
    skipped: version === "11.0.0" && node.startsWith("18") ? "needs Node >=22" : undefined,
  }),
};

export const entry = (fields = {}) => ({
  packageManagers: ["npm", "pnpm", "yarn-v1", "yarn-berry", "bun"].map((name) => manager(name)),
  moduleTypes: ["commonjs", "esm"],
  checks: fields.fileTests || fields.scriptTests ? [] : ["exports", "bin", "types"],
  checkSettings: { consumers: [], typescript: [], moduleResolution: [] },
  scriptTests: [],
  ...fields,
});

export const subject = (entries = [entry()], manifest = {}) => ({
  manifest: { name: "sample", version: "1.0.0", ...manifest },
  config: { entries, nodePins: [], sandbox: {} },
  hasBindingGyp: false,
});
