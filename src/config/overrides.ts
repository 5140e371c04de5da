// The flags that are settings too.
import { PkgtestError } from "../base/errors.js";
import { CONSUMER_EXAMPLES, parseConsumer } from "../model/consumers.js";
import type { PackPlace } from "../model/names.js";
import { NODE_SPEC_EXAMPLES, parseNodeSpec } from "./node-spec.js";
import { type Setting, settingsOf } from "./settings.js";

/** `consumers` and `dependents` add to the config's. Each other replaces the value of every entry. */
export interface Overrides {
  node?: string[];
  timeoutMs?: number;
  consumers?: string[];
  dependents?: string[];
  ownTests?: boolean;
  packIn?: PackPlace;
}

const FLAGS: Record<string, string> = {
  checks: "--consumer",
  dependents: "--dependent",
  ownTests: "--own-tests",
  pack: "--pack-in",
};

export async function flagSettings({
  node,
  timeoutMs,
  consumers,
  dependents,
  ownTests,
  packIn,
}: Overrides): Promise<Setting[]> {
  const forDependents = dependents && (await import("./schema/repository.js"));
  const written = {
    node: each(withoutCommas(node), parseNodeSpec, (text) => [
      `--node: "${text}" is not a Node version.`,
      `Give one such as ${NODE_SPEC_EXAMPLES}.`,
    ]),
    timeout: timeoutMs,
    checks: {
      consumers: each(withoutCommas(consumers), parseConsumer, (text) => [
        `--consumer cannot be "${text}".`,
        `Choose from ${CONSUMER_EXAMPLES}.`,
      ]),
    },
    dependents:
      forDependents &&
      each([dependents].flat().map(String), forDependents.parseDependent, (text) => [
        `--dependent cannot be "${text}".`,
        `Give ${forDependents.DEPENDENT_EXAMPLES}.`,
      ])?.map((name) => ({ package: name })),
    ownTests: { enabled: ownTests },
    pack: { in: packIn },
  };
  return settingsOf(written, ([key]) => ({ scope: "flag", source: FLAGS[String(key)] ?? `--${String(key)}` }));
}

function withoutCommas(values: string[] = []): string[] {
  return [values].flat().flatMap((text) => String(text).split(","));
}

function each(
  values: string[],
  parse: (text: string) => string | undefined,
  refusal: (text: string) => [message: string, hint: string],
): string[] | undefined {
  const parsed = values.map((text) => {
    const value = parse(text);
    if (value) return value;
    throw new PkgtestError(...refusal(text));
  });
  return parsed.length > 0 ? parsed : undefined;
}
