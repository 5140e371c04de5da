import { expect, test } from "vitest";
import { kubernetes } from "../../../src/config/schema/kubernetes.js";
import { machine } from "../../support/config.js";

test("each key of kubernetes has a variable, which wins over the project's config and needs no trust", async () => {
  const { load } = machine({ "pkgtest.yaml": { kubernetes: { context: "prod" } } });
  const env = {
    PKGTEST_KUBERNETES_CONTEXT: "ci",
    PKGTEST_KUBERNETES_NAMESPACE: "tests",
    PKGTEST_KUBERNETES_RUNTIME_CLASS: "no-network",
    PKGTEST_KUBERNETES_REMOVE_NETWORK: "true",
    PKGTEST_KUBERNETES_IMAGE_REPOSITORY: "images.test:5000/a/b",
    PKGTEST_KUBERNETES_ARCHITECTURE: "amd64",
    PKGTEST_KUBERNETES_START_TIMEOUT: "2m",
    PKGTEST_SANDBOX_RUNTIME: "kata",
  };
  const { engine } = await load({ env, trust: "ask" });
  expect(Object.keys(engine.kubernetes).sort()).toEqual(Object.keys(kubernetes.shape).sort());
  expect(engine).toMatchObject({
    runtime: "kata",
    kubernetes: { context: "ci", removeNetwork: true, architecture: "x64", startTimeout: 120_000 },
  });
});

test.each([
  ["PKGTEST_KUBERNETES_RUNTIMECLASS", "a", "Did you mean PKGTEST_KUBERNETES_RUNTIME_CLASS?"],
  ["PKGTEST_KUBERNETES_NAMESPACE", "../kube-system", "expected a name"],
  ["PKGTEST_KUBERNETES_IMAGE_REPOSITORY", "pkgtest", "expected a registry's host"],
])("%s=%s is refused", async (name, value, said) => {
  expect(await machine().refusal({ env: { [name]: value } })).toContain(said);
});

test("a project's image needs trust on a cluster only, and its cluster needs none on another engine", async () => {
  const { load, refusal } = machine({
    "pkgtest.yaml": { sandbox: { image: "images.test/a", runtime: "runsc" }, kubernetes: { context: "prod" } },
  });
  expect((await load({ trust: "ask", engine: "docker" })).sandbox.image).toBe("images.test/a");
  expect(await refusal({ trust: "ask", engine: "kubernetes" })).toMatch(
    /sandbox.image: images.test\/a.*pkgtest trust --engine kubernetes/s,
  );
});
