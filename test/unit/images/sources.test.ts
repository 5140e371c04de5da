import { describe, expect, test } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { readHostApt, releaseOf, sourcesOf } from "../../../src/images/debian/host-apt.js";
import { withMirrors } from "../../../src/images/mirror-rules.js";
import { isOfficialDebian, locationsOf, referenceOf } from "../../../src/images/reference.js";
import { credentialsFor } from "../../../src/sandbox/engines/registry-logins.js";
import { folderWith } from "../../support/cli.js";

describe("references", () => {
  test.each([
    [undefined, "node:22.1.0-slim", true],
    ["node:{node}-bookworm", "node:22.1.0-bookworm", true],
    ["node:{node}-alpine", "node:22.1.0-alpine", false],
    ["a.test:5000/node", "a.test:5000/node:latest", false],
    ["team/node:22", "team/node:22", false],
    ["node@sha256:abc", "node@sha256:abc", false],
  ])("sandbox.image %s is %s, and the npm source can stand in: %s", (image, reference, standsIn) => {
    expect(referenceOf({ node: "22.1.0", sandbox: { image } })).toBe(reference);
    expect(isOfficialDebian(reference)).toBe(standsIn);
  });

  test.each(["../containers/x", "a/../b", "node:22?x=1", "node 22", "-x", ""])(
    "%j is no image and no mirror",
    (text) => {
      expect(() => referenceOf({ node: "22.1.0", sandbox: { image: text } })).toThrow("sandbox.image is not");
      expect(() => locationsOf("node:22", `${text}/`)).toThrow("sandbox.imageMirror is not");
    },
  );

  test("a mirror takes the default registry's place, and no other's", () => {
    for (const mirror of ["m.test/hub", "https://m.test/hub/", "m.test/hub/library"]) {
      expect(locationsOf("node:22", mirror)).toEqual(["m.test/hub/library/node:22", "m.test/hub/node:22"]);
    }
    expect(locationsOf("team/node:22", "m.test")).toEqual(["m.test/team/node:22"]);
    expect(locationsOf("a.test/node:22", "m.test")).toEqual(["a.test/node:22"]);
  });
});

describe("registry logins", () => {
  const auth = Buffer.from("me:pass:word").toString("base64");
  function lookUp(reference, config, hub = "docker.io") {
    const helper =
      '#!/bin/sh\nread -r server; [ "$server" = b.test ] && echo \'{"Username":"<token>","Secret":"s"}\'\n';
    const HOME = folderWith({ ".docker/config.json": config, "docker-credential-fake": helper });
    return credentialsFor(reference, hub, readEnvironment({ HOME, PATH: HOME }));
  }

  test("go only to the registry that they are for", async () => {
    const config = { auths: { "https://a.test/v1/": { auth } } };
    expect(await lookUp("a.test/node:22", config)).toMatchObject({ username: "me", password: "pass:word" });
    for (const other of ["a.test:5000/node:22", "xa.test/node:22", "node:22"])
      expect(await lookUp(other, config)).toBeUndefined();
  });

  test("come from a helper, which may have none", async () => {
    const token = { serveraddress: "b.test", identitytoken: "s" };
    expect(await lookUp("b.test/node:22", { credHelpers: { "b.test": "fake" } })).toEqual(token);
    expect(await lookUp("b.test/node:22", { credsStore: "fake" })).toEqual(token);
    expect(await lookUp("a.test/node:22", { credsStore: "fake" })).toBeUndefined();
    expect(await lookUp("a.test/node:22", { credsStore: "absent" })).toBeUndefined();
  });

  test("for the default registry come from the store too, under the name that the engine gives it", async () => {
    expect(await lookUp("node:22", { auths: null, credsStore: "fake" }, "b.test")).toMatchObject({
      identitytoken: "s",
    });
  });

  test("for the default registry are neither Docker Desktop's own tokens nor another host's login", async () => {
    const auths = { "https://docker.io/v1/access-token": { auth: btoa("a:b") }, "https://docker.io/v1/": { auth } };
    expect(await lookUp("node:22", { auths })).toMatchObject({ username: "me" });
    expect(await lookUp("node:22", { auths: { intranet: { auth } } })).toBeUndefined();
  });
});

describe("package mirrors", () => {
  test("a pulled image opens plain public names only, and the host's own may be private", () => {
    const urls = [
      "http://deb.test/a",
      "https://deb.test/b",
      "http://*.test/",
      "http://apt:3142/",
      "http://db.test:5432/",
      "http://host.silo.internal/",
      "?",
    ];
    const none = { installAllow: [], allowPrivate: [] };
    expect(withMirrors(none, urls, ["http://other.test/"])).toEqual({ installAllow: ["deb.test"], allowPrivate: [] });
    const own = ["deb.test", "apt:3142"];
    expect(withMirrors(none, urls, urls.slice(0, 4))).toEqual({ installAllow: own, allowPrivate: own });
  });

  test("are those of the host's own release, without vendors' repositories or backports", () => {
    expect(releaseOf('ID=linuxmint\nVERSION_CODENAME=wilma\nUBUNTU_CODENAME="noble"')).toEqual({
      distribution: "ubuntu",
      codename: "noble",
    });
    const targets = [
      "a noble main",
      "a noble main",
      "a noble universe",
      "a noble-backports main",
      "b noble-security main",
      "c stable main",
    ];
    expect(sourcesOf(targets.join("\n"), "noble")).toEqual([
      { uri: "a", suite: "noble" },
      { uri: "b", suite: "noble-security" },
    ]);
    expect(sourcesOf("a stable main", "trixie")).toEqual([{ uri: "a", suite: "stable" }]);
  });

  test("a host without apt is told what the npm source needs", async () => {
    const environment = { ...readEnvironment({ PATH: folderWith() }), platform: "darwin" };
    await expect(readHostApt(environment)).rejects.toThrow("needs a Debian or Ubuntu host");
  });
});
