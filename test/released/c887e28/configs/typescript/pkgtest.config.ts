import { defineConfig, ModuleTypes, PkgManager, RunWith } from "pkgtest-sandbox";

export default defineConfig({
  node: [20, "22.12"],
  additionalFiles: [(_config, project) => [project.moduleType, "type.txt"]],
  entries: [
    {
      packageManagers: [PkgManager.Pnpm],
      moduleTypes: [ModuleTypes.ESM],
      fileTests: { testMatch: "checks/*.mjs", runWith: [RunWith.Node] },
    },
  ],
});
