import vendors from "ci-info/vendors.json" with { type: "json" };
import { describe, expect, test } from "vitest";
import { joinVariables, readEnvironment } from "../../../src/base/environment.js";
import { DEFAULTS } from "../../../src/config/defaults.js";
import { resolveSandbox } from "../../../src/config/sandbox.js";
import { dockerFolder } from "../../../src/sandbox/engines/docker/docker-config.js";

const onWindows = (variables, cwd = "C:\\work") => readEnvironment(variables, cwd, "win32");

describe("CI", () => {
  test.each([
    [{ CI: "true" }, true],
    [{ CI: "1" }, true],
    [{ TF_BUILD: "True" }, true],
    [{ JENKINS_URL: "http://jenkins.test/", BUILD_ID: "7" }, true],
    [{ TEAMCITY_VERSION: "2025.11" }, true],
    [{ CODEBUILD_BUILD_ARN: "arn", CI: "" }, true],
    [{ CI_NAME: "sourcehut" }, true],
    [{ NOW_BUILDER: "1" }, true],
    [{ NODE: "/app/.heroku/node/bin/node" }, true],
    [{}, false],
    [{ TF_BUILD: "True", CI: "False" }, false],
    [{ TF_BUILD: "True", CI: "0" }, false],
    // `set CI=false && pkgtest` in cmd.exe keeps the space.
    [{ CI: "false " }, false],
    // What a developer's own shell may have must not grant trust.
    [{ JENKINS_URL: "http://jenkins.test/" }, false],
    [{ BUILD_ID: "7", BUILD_NUMBER: "7", RUN_ID: "7", CI_NAME: "mine", NODE: "/usr/bin/node" }, false],
  ])("%j is %s", (variables, expected) => expect(readEnvironment(variables).isCI).toBe(expected));

  test("every service that ci-info marks by names alone is known", () => {
    const named = vendors.map(({ env }) => [env].flat()).filter((signs) => signs.every((s) => typeof s === "string"));
    expect(named.length).toBeGreaterThan(40);
    for (const names of named)
      expect(readEnvironment(Object.fromEntries(names.map((name) => [name, "x"]))).isCI, String(names)).toBe(true);
  });
});

describe("on Windows", () => {
  test("a variable is found in any case, and handed on as it was spelt", () => {
    const environment = onWindows({ Path: "C:\\bin", Api_Key: "value", ci: "true" });
    expect(environment.variables.PATH).toBe("C:\\bin");
    expect(environment.isCI).toBe(true);
    expect({ ...environment.variables }).toEqual({ Path: "C:\\bin", Api_Key: "value", ci: "true" });
    const passed = resolveSandbox({ ...DEFAULTS.sandbox, passEnv: ["API_KEY"] }, undefined, environment, () => {});
    expect(passed.env).toEqual({ API_KEY: "value" });
    expect(readEnvironment({ Path: "/bin" }, "/", "linux").variables.PATH).toBeUndefined();
  });

  test("a variable that we set replaces the user's other spelling of it", () => {
    const joined = joinVariables("win32", { NPM_CONFIG_DRY_RUN: "true" }, { npm_config_dry_run: "false" });
    expect({ ...joined }).toEqual({ npm_config_dry_run: "false" });
  });

  test("a folder is the same whatever the case of its drive letter", () => {
    expect(onWindows({}, "c:\\work").cwd).toBe("C:\\work");
  });

  test.each([
    [undefined, "C:\\Users\\me"],
    ["/home/me", "C:\\Users\\me"],
    ["%USERPROFILE%", "C:\\Users\\me"],
    ["H:\\", "H:\\"],
    ["\\\\server\\me", "\\\\server\\me"],
  ])("with HOME=%s the home folder is %s, and Docker's is in the profile", (HOME, home) => {
    const environment = onWindows({ HOME, UserProfile: "C:\\Users\\me" });
    expect(environment.home).toBe(home);
    expect(dockerFolder(environment)).toMatch(/^C:\\Users\\me[\\/]\.docker$/);
  });
});
