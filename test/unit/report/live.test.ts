import { stripVTControlCharacters } from "node:util";
import xterm from "@xterm/headless";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { aProject, aReport, aTest, reportersOn } from "../../support/reports.js";

beforeEach(
  () => void vi.useFakeTimers({ toFake: ["Date", "setInterval", "clearInterval", "setTimeout", "clearTimeout"] }),
);
afterEach(() => void vi.useRealTimers());

const planned = (results) => ({
  type: "planned",
  projects: results.map((result) => ({
    ...result,
    packageName: result.package,
    entry: { checks: [] },
    manager: { name: result.packageManager, alias: result.alias },
  })),
});

/** What a real terminal of 80 by 24 shows after this output, scrollback included. */
async function screenAfter(text) {
  vi.useRealTimers();
  const terminal = new xterm.Terminal({ cols: 80, rows: 24, convertEol: true, allowProposedApi: true });
  await new Promise((resolve) => terminal.write(text, resolve));
  const { active } = terminal.buffer;
  const rows = Array.from({ length: active.length }, (_, row) => active.getLine(row).translateToString(true));
  return rows.join("\n").trimEnd();
}

test("a terminal shows tasks, projects and a counter, makes way for a prompt, and keeps no trace of them", async () => {
  const { reporter, stdout } = await reportersOn({ tty: true });
  const projects = [aProject(), aProject({ packageManager: "bun", tests: [aTest({ status: "failed" })] })];
  reporter.onEvent(planned([...projects, aProject({ packageManager: "pnpm" })]));
  reporter.onEvent({ type: "project-dropped", projectId: "node22.24.0-pnpm" });
  reporter.onEvent({ type: "task", label: "pulling", state: "started" });
  reporter.onEvent({ type: "task", label: "pulling", state: "progress", detail: `12 MB\n${"長".repeat(200)}` });
  reporter.onEvent({ type: "stage", projectId: projects[0].id, stage: "installing" });
  vi.advanceTimersByTime(1000);
  reporter.onEvent({ type: "project-done", result: projects[1] });
  const running = stdout.text;

  reporter.pause();
  reporter.onEvent({ type: "notice", message: "held back" });
  vi.advanceTimersByTime(500);
  const paused = stdout.text;
  stdout.write("Keep it? y\n");
  reporter.resume();
  vi.advanceTimersByTime(100);
  await reporter.finish(aReport({ projects }));
  expect(vi.getTimerCount()).toBe(0);

  expect((await screenAfter(running)).split("\n")).toEqual([
    "✖ Bun, Node 22   1 failed    1.2 s",
    expect.stringMatching(/^. pulling {2}12 MB 長/),
    expect.stringMatching(/^. npm, Node 22 {3}installing {2}1 s$/),
    "  1 of 2 projects done, 1 failed, 1 s",
  ]);
  expect(await screenAfter(paused)).toBe("✖ Bun, Node 22   1 failed    1.2 s");
  const end = await screenAfter(stdout.text);
  expect(end).toMatch(/^✖ Bun.*\nKeep it\? y\n● held back\n\nsample-pkg@1\.0\.0\n/);
  expect(end).not.toMatch(/pulling|installing|projects done/);
});

test("more projects than rows leave nothing in the scrollback", async () => {
  const { reporter, stdout } = await reportersOn({ tty: true });
  const projects = Array.from({ length: 60 }, (_, index) => aProject({ id: String(index) }));
  reporter.onEvent(planned(projects));
  for (const { id } of projects) reporter.onEvent({ type: "stage", projectId: id, stage: "installing" });
  vi.advanceTimersByTime(1000);
  reporter.pause();
  expect(stdout.text).toContain("installing");
  expect(await screenAfter(stdout.text)).toBe("");
});

test.each([
  ["a pipe", {}],
  ["a dumb terminal", { tty: true, variables: { TERM: "dumb" } }],
])("%s gets a plain line for each project and each slow task", async (_name, options) => {
  const { reporter, stdout, stderr } = await reportersOn(options);
  const project = aProject();
  for (const [label, milliseconds] of [
    ["packing", 300],
    ["building", 9000],
  ]) {
    reporter.onEvent({ type: "task", label, state: "started" });
    reporter.onEvent({ type: "task", label, state: "progress", detail: "half" });
    vi.advanceTimersByTime(milliseconds);
    reporter.onEvent({ type: "task", label, state: "done" });
  }
  reporter.onEvent(planned([project]));
  reporter.onEvent({ type: "debug", message: "unasked" });
  reporter.onEvent({ type: "stage", projectId: project.id, stage: "installing" });
  reporter.onEvent({ type: "test", projectId: project.id, test: aTest() });
  vi.advanceTimersByTime(9000);
  reporter.onEvent({ type: "project-done", result: project });
  expect(stdout.text + stderr.text).toBe("… building\n✔ building  9.0 s\n✔ npm, Node 22  2 passed    1.2 s\n");
});

test.each([
  [{ tty: true }, true],
  [{ tty: true, variables: { NO_COLOR: "1" } }, false],
  [{ tty: true, variables: { NO_COLOR: "" } }, true],
  [{ tty: true, variables: { FORCE_COLOR: "0" } }, false],
  [{ variables: { FORCE_COLOR: "1" } }, true],
  [{ variables: { CI: "true" } }, false],
])("colour with %j: %s", async (options, expected) => {
  const { reporter, stdout } = await reportersOn(options);
  await reporter.finish(aReport());
  expect(stdout.text !== stripVTControlCharacters(stdout.text)).toBe(expected);
});
