import { expect, test, vi } from "vitest";
import { machine } from "../../support/config.js";

const loaded = vi.hoisted(() => new Set());
const noting = vi.hoisted(() => (name) => (importOriginal) => loaded.add(name) && importOriginal());
vi.mock("yaml", noting("yaml"));
vi.mock("smol-toml", noting("smol-toml"));
vi.mock("jiti/static", noting("jiti"));

test("a parser is loaded only once there is a file for it", async () => {
  const { load, write } = machine({ ".nvmrc": "22", ".tool-versions": "nodejs 20" });
  await load({ trust: "ask" });
  expect([...loaded]).toEqual([]);
  write({ "pkgtest.yaml": "node: 22" });
  await load({ trust: "ask" });
  expect([...loaded].sort()).toEqual(["yaml"]);
});
