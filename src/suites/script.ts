import type { Suite } from "../model/suite.js";

/** Commands of the user's own, run by the manager as the project's scripts. */
export const scriptSuite: Suite = {
  name: "script",
  async plan({ project: { entry } }) {
    if (entry.scriptTests.length === 0) return undefined;
    return {
      scripts: Object.fromEntries(entry.scriptTests.map(({ name, script }) => [name, script])),
      async *run(sandbox) {
        for (const { name } of entry.scriptTests) {
          const selectedBy = ["--test-type", "script", "--script", name];
          const result = await sandbox.run({ label: `script ${name}`, argv: sandbox.scriptCommand(name), selectedBy });
          yield { name, ...result };
        }
      },
    };
  },
};
