// Which install scripts are running. A manager that is ended at a limit does not live to say so.
import fs from "node:fs";
import { INSTALL_SCRIPTS } from "../model/install-scripts.js";
import { MOST_RUNNING_SCRIPTS, type RunningScript } from "../model/link.js";
import { livePids } from "./processes.js";

/** A script's own process is older than all that it starts. */
const OLDEST_PROCESSES = 40;

/** Every manager runs a package's script in that package's folder, with the script's name in the environment. */
export function runningScripts(): RunningScript[] {
  const found = new Map<string, string>();
  for (const pid of livePids().slice(0, OLDEST_PROCESSES)) {
    try {
      const name = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(fs.readlinkSync(`/proc/${pid}/cwd`))?.[1];
      if (!name || found.has(name)) continue;
      const variables = fs.readFileSync(`/proc/${pid}/environ`, "latin1").split("\0");
      const script = INSTALL_SCRIPTS.find((each) => variables.includes(`npm_lifecycle_event=${each}`));
      if (script) found.set(name, script);
    } catch {
      // It has ended already.
    }
  }
  return [...found].slice(0, MOST_RUNNING_SCRIPTS).map(([name, script]) => ({ package: name, script }));
}
