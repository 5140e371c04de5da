import { importIn } from "./attempts.js";
import { type Consumer, claimsRuntime } from "./consumer.js";

/** Healthy packages read variables and files as they load, so only the network is denied. */
const FLAGS = ["--quiet", "--allow-all", "--deny-net", "--no-lock", "--node-modules-dir=manual"];

const programOf = (architecture: string): string => `@deno/linux-${architecture}-glibc`;

export const deno: Consumer = {
  name: "deno",
  title: "Deno",
  conditions: ["deno", "node", "import"],
  package: "deno",
  claim: (offer) => claimsRuntime("deno", offer),
  async tool(version, { architecture, libc }) {
    const name = programOf(architecture);
    return libc === "musl" ? undefined : { packages: { [name]: version }, programs: { [name]: "deno" } };
  },
  tryEach: importIn(
    (file, { tool, platform }) => [`${tool}/${programOf(platform.architecture)}/deno`, "run", ...FLAGS, file],
    { DENO_NO_UPDATE_CHECK: "1" },
  ),
};
