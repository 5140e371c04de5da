import { expect, test } from "vitest";
import { parseJson } from "../../../src/config/formats/json.js";
import { parseToml } from "../../../src/config/formats/toml.js";
import { parseYaml } from "../../../src/config/formats/yaml.js";
import { parseManifest } from "../../../src/config/manifest.js";
import { machine } from "../../support/config.js";

const lists = (depth) => "[".repeat(depth) + "]".repeat(depth);

test.each([
  ["JSON", parseJson, (depth) => `{"a\\"[":${lists(depth - 1)}}`],
  ["YAML in brackets", parseYaml, (depth) => `a: ${lists(depth - 1)}`],
  ["YAML with dashes", parseYaml, (depth) => `${"- ".repeat(depth)}1`],
  ["TOML in brackets", parseToml, (depth) => `a = ${lists(depth - 1)}`],
  ["TOML with dots", parseToml, (depth) => `${"a.".repeat(depth - 1)}a = 1`],
  [
    "package.json",
    (text, file) => parseManifest(Buffer.from(text), file),
    (depth) => `{"name":"a","version":"1.0.0","exports":${'{"node":'.repeat(depth - 1)}null${"}".repeat(depth)}`,
  ],
])("%s may be nested 100 deep, and no deeper", (_name, parse, nested) => {
  expect(parse(nested(100), "file")).toBeTypeOf("object");
  for (const depth of [101, 20_000]) expect(() => parse(nested(depth), "file")).toThrow(/^file.*limit of 100 levels/);
});

test("a config in JavaScript that holds itself is refused", async () => {
  const { refusal } = machine({ "pkgtest.config.mjs": "const a = {}; a.a = a; export default { packageJson: a };" });
  expect(await refusal()).toMatch(/pkgtest\.config\.mjs: .*limit of 100 levels/);
});

test("a config in JavaScript that is too deep to compile names the limit, and one that recurses does not", async () => {
  const refusalOf = (text) => machine({ "pkgtest.config.mjs": text }).refusal();
  expect(await refusalOf(`export default { packageJson: { a: ${lists(20_000)} } };`)).toContain("limit of 100 levels");
  expect(await refusalOf("const f = () => f(); export default f();")).toContain("failed to load");
});

test("package.json may have 8 MB, and no more", () => {
  const sized = (bytes) => Buffer.from('{"name":"a","version":"1.0.0"}'.padEnd(bytes));
  expect(parseManifest(sized(2 ** 23), "file").name).toBe("a");
  expect(() => parseManifest(sized(2 ** 23 + 1), "file")).toThrow("limit of 8 MB");
});
