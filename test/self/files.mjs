import assert from "node:assert/strict";
import fs from "node:fs";

const root = new URL(".", import.meta.resolve("pkgtest-sandbox/package.json"));
for (const file of ["dist/guest/guest.cjs", "dist/schema.json", "Dockerfile.node", "images/prepare.sh"]) {
  assert(fs.existsSync(new URL(file, root)), `${file} is not in the package`);
}
for (const folder of ["test", "src", "scripts", "examples"]) {
  assert(!fs.existsSync(new URL(folder, root)), `${folder} is in the package`);
}
