import { groupBy } from "../../base/lists.js";
import type { ProjectResult, Report, Span } from "../../model/report.js";
import { spansOf } from "../view/spans.js";
import { clip, duration, type ProjectNames, testName } from "../view/words.js";
import type { Style } from "./style.js";
import { pad } from "./wrap.js";

const SLOWEST = 5;
const WIDTH = 78;
const FIGURE_WIDTH = 12;

/** Where the time went: on the host, by step over all projects, and the slowest projects and tests. */
export function timingBlocks(report: Report, names: ProjectNames, style: Style): string[][] {
  const row = (name: string, ...figures: string[]): string => {
    const room = WIDTH - figures.length * FIGURE_WIDTH;
    return pad(clip(name, room), room) + figures.map((figure) => figure.padStart(FIGURE_WIDTH)).join("");
  };
  const table = (heading: [string, ...string[]], rows: string[]): string[] =>
    rows.length > 0 ? [style.bold(row(...heading)), ...rows] : [];
  const spanRow = ({ name, startMs, durationMs }: Span): string =>
    row(`  ${name}`, duration(startMs), duration(durationMs));

  const ran = report.projects.filter(({ status }) => status !== "skipped");
  const steps = groupBy(ran.flatMap(stepsOf), ({ name }) => name).map((spans) => {
    const total = sum(spans);
    const longest = spans.reduce((most, span) => Math.max(most, span.durationMs), 0);
    return row(`  ${spans[0].name}`, duration(total), duration(total / spans.length), duration(longest));
  });
  const projects = ran.map((project) => ({ ...project, name: names.full(project) }));
  const tests = ran.flatMap((project) =>
    project.tests.map((test) => ({ ...test, name: `${testName(test)}, ${names.full(project)}` })),
  );
  return [
    table(["Time on the host", "start", "took"], report.timings.toSorted((a, b) => a.startMs - b.startMs).map(spanRow)),
    table(["Time in projects", "total", "mean", "longest"], steps),
    table(["Slowest projects", "start", "took"], slowest(projects).map(spanRow)),
    table(
      ["Slowest tests", "took"],
      slowest(tests).map(({ name, durationMs }) => row(`  ${name}`, duration(durationMs))),
    ),
  ];
}

/** One span for each kind of step in a project. */
function stepsOf(project: ProjectResult): Span[] {
  return groupBy(spansOf(project), ({ name }) => name).map((spans) => ({ ...spans[0], durationMs: sum(spans) }));
}

function slowest(spans: Span[]): Span[] {
  return spans.toSorted((a, b) => b.durationMs - a.durationMs).slice(0, SLOWEST);
}

function sum(spans: Span[]): number {
  return spans.reduce((total, span) => total + span.durationMs, 0);
}
