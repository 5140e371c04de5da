import fc from "fast-check";
import { expect, test } from "vitest";
import { normaliseHost } from "../../../src/base/host-rule.js";
import { createPolicy } from "../../../src/gateway/policy.js";
import { createRouter } from "../../../src/gateway/route.js";
import { isPublicAddress } from "../../../src/registry/http/public-address.js";
import { NO_NETWORK } from "../../support/gateway.js";

const REGISTRIES = [new URL("https://registry.corp.test/"), new URL("http://localhost:4873/")];

function allows(network, host, port = 443, phase = "test") {
  return createPolicy({ ...NO_NETWORK, ...network }, REGISTRIES).judge(normaliseHost(host), port, phase).allowed;
}

test("an empty allowlist denies everything", () => {
  const host = fc.oneof(fc.domain(), fc.ipV4(), fc.ipV6());
  const attempt = fc.tuple(host, fc.constantFrom(null, 80, 443, 22), fc.constantFrom("setup", "install", "test"));
  fc.assert(
    fc.property(attempt, (each) => !allows({}, ...each)),
    { seed: 1 },
  );
});

test("a rule that cannot be read opens nothing", () => {
  expect(allows({ allow: ["", "https://a.test"] }, "a.test")).toBe(false);
  expect(allows({ allow: ["*"], deny: ["b.test/"] }, "a.test")).toBe(false);
});

test("the closer rule wins, and a deny wins a tie", () => {
  expect(allows({ allow: ["a.test"], deny: ["*"] }, "a.test")).toBe(true);
  expect(allows({ allow: ["*.a.test"], deny: ["*"] }, "a.test")).toBe(true);
  expect(allows({ allow: ["b.a.test"], deny: ["*.a.test"] }, "b.a.test")).toBe(true);
  expect(allows({ allow: ["*.a.test"], deny: ["b.a.test"] }, "B.a.test.")).toBe(false);
  expect(allows({ allow: ["*.a.test"], deny: ["*.b.a.test"] }, "c.b.a.test")).toBe(false);
  expect(allows({ allow: ["*"], deny: ["*"] }, "a.test")).toBe(false);
  expect(allows({ allow: ["a.test:22"], deny: ["a.test"] }, "a.test", 22)).toBe(false);
  expect([80, 443].map((port) => allows({ allow: ["a.test"], deny: ["a.test:80"] }, "a.test", port))).toEqual([
    false,
    true,
  ]);
});

test("adding a deny never opens anything, and denying a name always closes it", () => {
  const host = fc.constantFrom("test", "a.test", "b.test", "a.a.test", "b.a.test");
  const rule = fc.tuple(
    fc.oneof(
      host,
      host.map((each) => `*.${each}`),
      fc.constant("*"),
    ),
    fc.constantFrom("", ":80", ":22"),
  );
  const rules = fc.array(
    rule.map((parts) => parts.join("")),
    { maxLength: 4 },
  );
  const holds = fc.property(
    rules,
    rules,
    rules,
    host,
    fc.constantFrom(22, 80, 443),
    (allow, deny, more, name, port) => {
      if (!allows({ allow, deny }, name, port))
        expect(allows({ allow, deny: [...deny, ...more] }, name, port)).toBe(false);
      expect(allows({ allow, deny: [...deny, name] }, name, port)).toBe(false);
    },
  );
  fc.assert(holds, { seed: 1, numRuns: 1000 });
});

test("a host opens ports 80 and 443, and host:port that port alone", () => {
  expect([80, 443, 22].map((port) => allows({ allow: ["a.test"] }, "a.test", port))).toEqual([true, true, false]);
  expect([80, 443, 22].map((port) => allows({ allow: ["a.test:22"] }, "a.test", port))).toEqual([false, false, true]);
});

test("installAllow holds for set-up and install only", () => {
  const inPhase = (phase) => allows({ installAllow: ["a.test"] }, "a.test", 443, phase);
  expect(["setup", "install", "test"].map(inPhase)).toEqual([true, true, false]);
});

test("an address is refused in every spelling unless it is listed", () => {
  for (const spelling of ["192.0.2.1", "3221225985", "0xc0000201", "192.0.513", "[::ffff:192.0.2.1]"]) {
    expect(allows({ allow: ["*"] }, spelling)).toBe(false);
    expect(allows({ allow: ["192.0.2.1"] }, spelling)).toBe(true);
    expect(allows({ allow: [spelling], deny: ["192.0.2.1"] }, spelling)).toBe(false);
  }
});

test("the host machine is open only on a port listed under its own name", () => {
  for (const rule of ["*", "*:80", "*.internal:80", "host.silo.internal", "host.silo.internal:81"]) {
    expect([rule, allows({ allow: [rule] }, "host.silo.internal", 80)]).toEqual([rule, false]);
  }
  expect(allows({ allow: ["host.silo.internal:80"] }, "host.silo.internal", 80)).toBe(true);
});

test("a rule that covers a registry opens no tunnel to it without the opt-in", () => {
  const network = { allow: ["*.corp.test", "host.silo.internal:4873", "127.0.0.1:4873", "host.silo.internal:3000"] };
  for (const [host, port] of [
    ["registry.corp.test", 443],
    ["host.silo.internal", 4873],
    ["127.0.0.1", 4873],
  ]) {
    expect(allows(network, host, port)).toBe(false);
    expect(allows({ ...network, allowRegistryTunnel: true }, host, port)).toBe(true);
  }
  expect(allows(network, "host.silo.internal", 3000)).toBe(true);
});

test("which addresses are public", () => {
  const v4 = ["127.0.0.1", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.0.1", "169.254.169.254", "100.100.100.200"];
  const v6 = [
    "::1",
    "::",
    "fe80::1",
    "fd00:ec2::254",
    "::ffff:10.0.0.1",
    "::7f00:1",
    "64:ff9b::a9fe:a9fe",
    "2002:7f00:1::",
  ];
  expect([...v4, ...v6, "224.0.0.1", "255.255.255.255", "nonsense"].filter(isPublicAddress)).toEqual([]);
  expect(["11.0.0.1", "172.32.0.1", "2600::1", "64:ff9b::b00:1"].every(isPublicAddress)).toBe(true);
});

test("a name is resolved once, refused if any address is private, and dialled at the address that was checked", async () => {
  const answers = [["11.0.0.1"], ["169.254.169.254"], ["11.0.0.1", "10.0.0.1"], ["10.0.0.1"]];
  const dialled = [];
  const dialler = { resolve: async () => answers.shift(), connect: async (addresses) => dialled.push(addresses) };
  const route = (mayBePrivate) =>
    createRouter({ proxyFor() {} }, dialler)({ host: "a.test", port: 443, mayBePrivate }, "https");
  await (await route(false)).connect();
  expect((await route(false)).refused.code).toBe("sandbox.network.allowPrivate");
  expect((await route(false)).refused.code).toBe("sandbox.network.allowPrivate");
  await (await route(true)).connect();
  expect(dialled).toEqual([["11.0.0.1"], ["10.0.0.1"]]);
});
