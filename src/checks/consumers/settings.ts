import {
  CONSUMER_EXAMPLES,
  CONSUMER_NAMES,
  type ConsumerChoice,
  choiceOf,
  parseConsumer,
} from "../../model/consumers.js";
import type { ProjectSpec } from "../../model/project.js";
import { list, parsed } from "../../model/setting-values.js";
import { settingsIn } from "../check.js";

export const consumersSettings = {
  consumers: list(parsed(CONSUMER_EXAMPLES, parseConsumer).meta({ examples: [...CONSUMER_NAMES, "all", "none"] }))
    .optional()
    .describe("Bundlers, test runners and runtimes to try, beside those that package.json claims."),
};

export function choiceIn(project: ProjectSpec): ConsumerChoice {
  return choiceOf(settingsIn(project, consumersSettings).consumers ?? []);
}
