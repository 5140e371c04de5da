import type { ReporterName } from "../model/names.js";
import type { Report } from "../model/report.js";

export type Render = (report: Report) => string;

/** Each reporter as a document, loaded only when it is asked for. */
export const FORMATS: Record<ReporterName, () => Promise<Render>> = {
  terminal: async () => (await import("./terminal/results.js")).renderText,
  json: async () => (await import("./json.js")).renderJson,
  junit: async () => (await import("./junit.js")).renderJunit,
  github: async () => (await import("./github/summary.js")).renderSummary,
  html: async () => (await import("./html/page.js")).renderHtml,
};
