import { distinct } from "../../base/lists.js";
import { notReviewedIn } from "../../diagnose/review.js";
import { EXIT_CODES } from "../../model/names.js";
import type { Report } from "../../model/report.js";
import { bumpsNeededIn } from "./comparison.js";
import { count, duration, joinPresent, type Mark, some } from "./words.js";

export interface Verdict {
  mark: Mark;
  word: string;
  /** "2 of 10 projects, 4 of 50 tests, 1 warning, in 12.3 s" */
  detail: string;
}

/** It follows the exit code, so that no report can disagree with it. */
export function verdictOf(report: Report): Verdict {
  const tests = report.projects.flatMap((project) => project.tests);
  const having = (items: { status: string }[], status: string): number =>
    items.filter((item) => item.status === status).length;
  const findings = (severity: string): string | false => {
    const all = report.findings.filter((finding) => finding.severity === severity);
    const shipped = all.filter(({ since }) => since === "shipped").length;
    return all.length > 0 && `${count(all.length, severity)}${shipped > 0 ? ` (${shipped} already shipped)` : ""}`;
  };
  const [passed, failed] = [having(tests, "passed"), having(tests, "failed")];
  const ran = report.projects.length - having(report.projects, "skipped");
  const reused = report.projects.filter((project) => project.reused).length;
  const missed = notReviewedIn(report).length;
  const detail = joinPresent([
    findings("error"),
    findings("warning"),
    report.accepted !== undefined && `${report.accepted} accepted`,
    report.review && `${count(report.projects.length + report.review.leftOut.length - missed, "version")} reviewed`,
    missed > 0 && `${missed} not reviewed`,
    failed > 0 ? `${failed} of ${count(passed + failed, "test")} failed` : `${count(passed, "test")} passed`,
    `${count(ran, "project")}${reused > 0 ? ` (${reused} reused)` : ""}`,
    duration(report.durationMs),
  ]);
  return { ...headline(report), detail: joinPresent([detail, bumpsNeededIn(report)], ". ") };
}

/** What the run used: the engine, where the images came from, the shard. */
export function settingsOf({
  engine,
  projects,
  packages,
  shard,
  checksOff,
  review,
}: Report): [label: string, text: string][] {
  const sources = distinct(projects.flatMap(({ image }) => (image ? [IMAGE_SOURCES[image.source]] : [])));
  const unenforced = engine?.unenforcedLimits.join(", ");
  const described = engine?.description.toLowerCase().includes(engine.name);
  const engineName = engine && (described ? engine.description : joinPresent([engine.name, engine.description]));
  const published = distinct(
    packages.flatMap(({ publishedSiblings = [] }) =>
      publishedSiblings.map(({ name, version }) => `${name} ${version}`),
    ),
  );
  const settings: [string, string | undefined][] = [
    [
      "engine",
      joinPresent(
        [
          engineName,
          engine?.runtime && `runtime ${engine.runtime}`,
          unenforced && `limits not enforced: ${unenforced}`,
        ],
        "; ",
      ),
    ],
    ["audit", engine?.unseen && `under gVisor it cannot see ${engine.unseen.join(", or ")}`],
    ["images", sources.join("; ")],
    ["checks", checksOff ? 'off, since the config has "entries". Add "checks: true" to run the built-in ones too' : ""],
    ["calls", callsIn(projects)],
    ["siblings", published.length > 0 ? `${some(published, 5)} as published, since no new release is planned` : ""],
    [
      "review",
      review &&
        "it cannot see code that waits, looks for a sandbox or acts only when called, so it is no proof of safety",
    ],
    ["shard", shard && `${shard.index} of ${shard.count}; pkgtest merge gives the whole run's verdict`],
  ];
  return settings.filter((setting): setting is [string, string] => Boolean(setting[1]));
}

const IMAGE_SOURCES = {
  registry: "from a container registry",
  npm: "built from the community-published node-linux packages on npm",
};

function headline({ exitCode, installOnly }: Report): Pick<Verdict, "mark" | "word"> {
  switch (exitCode) {
    case EXIT_CODES.passed:
      return { mark: "passed", word: installOnly ? "Installed" : "Passed" };
    case EXIT_CODES.failed:
      return { mark: "failed", word: "Failed" };
    case EXIT_CODES.SIGINT:
    case EXIT_CODES.SIGTERM:
      return { mark: "error", word: "Interrupted" };
    default:
      return { mark: "error", word: "Incomplete" };
  }
}

/** How much of the packages the calls got to. */
function callsIn(projects: Report["projects"]): string {
  const tests = projects.filter(({ builtIn }) => builtIn).flatMap((project) => project.tests);
  const all = tests.flatMap(({ suite, observation }) => (suite === "calls" && Object(observation).reach) || []);
  const [called, functions, returned] = ["called", "functions", "returned"].map((key) =>
    all.reduce((sum, reach) => sum + reach[key], 0),
  );
  return functions ? `${called} of ${count(functions, "exported function")} called, of which ${returned} returned` : "";
}
