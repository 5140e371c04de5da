import { expect, onTestFinished, test } from "vitest";
import { openEngine } from "../../src/sandbox/engines/open.js";
import { folderWith } from "../support/cli.js";
import { openServices, startSandbox } from "../support/engines.js";

test("from Windows, files are streamed even to an engine that could mount them, and arrive where they belong", async () => {
  const services = await openServices("docker");
  const image = await services.ensure().finally(services.close);
  const engine = await openEngine({
    choice: "docker",
    environment: { ...services.environment, platform: "win32" },
    emit() {},
  });
  onTestFinished(() => engine.close());

  const source = folderWith({ "inner/note": "noted" });
  const mounts = ["/pkgtest/tool", "/top"].map((target) => ({ source, target }));
  const { container, sh } = await startSandbox(engine, image, { mounts });
  expect(container.unmounted).toEqual([mounts[0]]);
  expect((await sh("cat /pkgtest/tool/inner/note /top/inner/note")).output).toBe("notednoted");
});
