import fs from "node:fs/promises";
import type { Environment } from "../../base/environment.js";
import { messageOf } from "../../base/errors.js";
import { sanitiseLine } from "../../base/sanitise.js";
import type { Log } from "../log.js";
import type { Reporter } from "../reporter.js";
import { renderAnnotations } from "./annotations.js";
import { renderSummary, SUMMARY_LIMIT_BYTES } from "./summary.js";

/** Annotations in the log, and a job summary where the runner offers a file for one. */
export function openGitHub(log: Log, { variables }: Environment): Reporter {
  return {
    async finish(report) {
      log.writeTrusted(renderAnnotations(report));
      const file = variables.GITHUB_STEP_SUMMARY;
      if (!file) return;
      try {
        // Other commands of the same step share the file, and its limit.
        const used = (await fs.stat(file).catch(() => undefined))?.size ?? 0;
        const gap = used > 0 ? "\n\n" : "";
        await fs.appendFile(file, gap + renderSummary(report, SUMMARY_LIMIT_BYTES - used - gap.length));
      } catch (error) {
        // The user did not ask for it, so it must not change the verdict.
        log.write(`The job summary was not written: ${sanitiseLine(messageOf(error))}\n`);
      }
    },
  };
}
