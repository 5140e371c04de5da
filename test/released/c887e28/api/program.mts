// A user's release script. It runs in a folder that holds a package, and prints what it learned as JSON.
import { defineConfig, ModuleTypes, PkgManager, PkgtestError, run, runForReport, RunWith, TestType } from "pkgtest-sandbox";
import type { Filters, Finding, IPreserveResourcesFn, Report, RunOptions, TestResult } from "pkgtest-sandbox";

const config = defineConfig({ node: [22], entries: [{ fileTests: { testMatch: "*.cjs", runWith: [RunWith.Node] } }] });
const filters: Filters = {
  packageManagers: [PkgManager.Npm],
  moduleTypes: [ModuleTypes.Commonjs],
  testTypes: [TestType.File],
};

const ended: string[] = [];
const iPreserveResources: IPreserveResourcesFn = async ({ pkgManager, modType, passed }) => {
  ended.push(`${pkgManager} ${modType} ${passed}`);
  return false;
};

const options: RunOptions = { node: [22], filters, isCI: false, iPreserveResources, signal: new AbortController().signal };
const report: Report = await runForReport(options);
const tests: TestResult[] = report.projects.flatMap((project) => project.tests);
const errors: Finding[] = report.findings.filter((finding) => finding.severity === "error");
const refusal: unknown = await run({ configPath: "absent.yaml" }).catch((error: unknown) => error);

console.log(
  JSON.stringify({
    config,
    passed: await run(options),
    ended,
    exitCode: report.exitCode,
    fileTests: tests.filter((test) => test.suite === "file").map((test) => `${test.name} ${test.runWith} ${test.status}`),
    errors: errors.map((finding) => finding.kind),
    isRefusedWithHint: refusal instanceof PkgtestError && refusal.hint.length > 0,
  }),
);
