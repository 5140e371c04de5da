import type { Cause, Failure } from "../cause.js";

const BROWSER_GLOBAL =
  /^ReferenceError: (window|document|self|navigator|location|history|screen|customElements|(local|session)Storage|indexedDB|matchMedia|getComputedStyle|requestAnimationFrame|addEventListener|postMessage|onmessage|importScripts|XMLHttpRequest|WebSocket|Worker|Image\w*|Audio\w*|Node|Element|Document\w*|ShadowRoot|Window|DOM[A-Z]\w+|(HTML|SVG|CSS|WebGL|RTC|IDB|Canvas|Offscreen)\w*|\w+Observer|(Mouse|Keyboard|Pointer|Touch|UI)Event|Path2D|FileReader|chrome|browser) is not defined/;
/** The same need, where the code reads the global in a way that gives undefined. */
const DOM_MEMBER =
  /of undefined \(reading '(createElement|documentElement|querySelector|userAgent|customElements|HTMLElement)'\)/;
const OFF_GLOBAL = /^.{0,160}\bglobalThis\.(window|document|customElements|location|HTML\w*Element)\b.{0,160}$/;
const SAYS_SO =
  /\b(requires?|needs?|only|must be \w+ (in|from))\b.{0,40}\b(browser|window|DOM)\b|\bbrowser\b.{0,20}\bonly\b/i;

export function needsBrowser({ test, crash, project, runs }: Failure): Cause | undefined {
  if (test.suite !== "exports" || !test.detail) return undefined;
  const global =
    BROWSER_GLOBAL.exec(crash.headline)?.[1] ??
    (crash.headline.startsWith("TypeError")
      ? (DOM_MEMBER.exec(crash.headline) ?? OFF_GLOBAL.exec(crash.source))?.[1]
      : undefined);
  if (!global && !SAYS_SO.test(crash.headline)) return undefined;
  // Code that the package picks for Node, or that loads on another Node, is meant to work there, unless it says not.
  const worksOnAnotherNode = runs.some((run) => run.test.status === "passed" && run.project.node !== project.node);
  if ((global && test.detail.conditions?.includes("node")) || worksOnAnotherNode) return undefined;
  return {
    kind: "needs-browser",
    key: "browser",
    severity: "warning",
    item: test.detail.target,
    message: (files) => `${files} cannot load in Node, for want of ${global ? `"${global}"` : "a browser"}`,
    fix: "nothing, if it is only for browsers; for server rendering and tests, use browser globals only inside functions",
  };
}
