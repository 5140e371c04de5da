import * as z from "zod";
import { flag, list, section, text, variableName, variables, whole } from "../../model/setting-values.js";
import { hostRules, image, portPair } from "../schema/sandbox.js";

/** Silo's keys that mean nothing to us. */
function unread<const Key extends string>(...keys: Key[]) {
  return Object.fromEntries(keys.map((key) => [key, z.unknown().optional()])) as Record<
    Key,
    z.ZodOptional<z.ZodUnknown>
  >;
}

const tool = section({
  image: image.optional(),
  env: variables.optional(),
  passEnv: list(variableName).optional(),
  network: section({
    hostAccess: flag.optional(),
    proxy: section({
      allow: hostRules.optional(),
      deny: hostRules.optional(),
      installAllow: hostRules.optional(),
    }).optional(),
  }).optional(),
  ports: list(portPair).optional(),
  ...unread("postInstall", "passSshAgent", "cache", "cpus", "memoryMB", "rootfsSizeMB", "workdir", "lsp"),
});

const caps = section({ maxSizeMB: whole(0).optional(), maxAgeDays: whole(0).optional(), ...unread("perMount") });

export const siloSchema = section({
  tools: list(text).optional(),
  passEnv: list(variableName).optional(),
  passFiles: list(text).optional(),
  overrides: z.looseObject({ node: tool.optional(), python: tool.optional() }).optional(),
  cache: section({ rootfs: caps.optional(), tools: caps.optional() }).optional(),
  ...unread("mount", "passSshAgent", "project_id"),
});

export type SiloConfig = z.output<typeof siloSchema>;
