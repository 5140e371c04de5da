import * as z from "zod";
import { configSchema } from "./schema/config.js";

/** The schema of pkgtest.yaml, for editors. Draft 7 is the one that all of them read. */
export function jsonSchema(): object {
  const schema = z.toJSONSchema(configSchema, { io: "input", target: "draft-7", unrepresentable: "any" });
  return { ...schema, title: "pkgtest config" };
}
