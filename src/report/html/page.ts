import type { Report } from "../../model/report.js";
import { markup } from "../markup.js";
import { renderText } from "../terminal/results.js";

export function renderHtml(report: Report): string {
  return String(markup`<!doctype html><meta charset="utf-8"><title>pkgtest</title><pre>${renderText(report)}</pre>\n`);
}
