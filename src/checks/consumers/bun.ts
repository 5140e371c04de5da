import { bunPackageFor } from "../../model/bun-package.js";
import { importIn } from "./attempts.js";
import { type Consumer, claimsRuntime } from "./consumer.js";

export const bun: Consumer = {
  name: "bun",
  title: "Bun",
  conditions: ["bun", "node", "import"],
  package: "bun",
  claim: (offer) => claimsRuntime("bun", offer),
  async tool(version, platform) {
    const name = bunPackageFor(version, { ...platform, os: "linux" });
    return { packages: { [name]: version }, programs: { [name]: "bin/bun" } };
  },
  tryEach: importIn(
    // Bun would otherwise fetch a dependency that the package forgot to declare.
    (file, { tool, version, platform }) => [
      `${tool}/${bunPackageFor(version, { ...platform, os: "linux" })}/bin/bun`,
      "--no-install",
      file,
    ],
    { DO_NOT_TRACK: "1" },
  ),
};
