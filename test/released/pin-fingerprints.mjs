// Writes the fingerprints that a release gave the findings of its test cases. See README.md.
// Usage: node test/released/pin-fingerprints.mjs <the release's checkout> <its folder here>
import fs from "node:fs";
import path from "node:path";
import { createJiti } from "jiti";
import { globSync } from "tinyglobby";

const [checkout, out] = process.argv.slice(2, 4).map((folder) => path.resolve(folder));
const jiti = createJiti(import.meta.url, { fsCache: false });
const { conclude } = await jiti.import(path.join(checkout, "src/diagnose/conclude.ts"));
const cases = path.join(checkout, "test/cases");
const rows = globSync("*/*/observed.json", { cwd: cases })
  .sort()
  .map((file) => {
    const { findings } = conclude(JSON.parse(fs.readFileSync(path.join(cases, file), "utf8")));
    const pinned = findings.map(({ kind, severity, fingerprint, ignore }) => ({
      kind,
      severity,
      fingerprint,
      ignore: ignore?.match(/fault-\w+/g) ?? [fingerprint],
    }));
    return `  ${JSON.stringify(path.posix.dirname(file))}: ${JSON.stringify(pinned)}`;
  });
fs.writeFileSync(path.join(out, "fingerprints.json"), `{\n${rows.join(",\n")}\n}\n`);
