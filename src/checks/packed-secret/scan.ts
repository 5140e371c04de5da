// Finds credentials in text with secretlint's rules.
import { rules } from "@secretlint/secretlint-rule-preset-recommend";

export interface Match {
  /** In words: "an npm token". */
  what: string;
  text: string;
  index: number;
}

export const PRIVATE_KEY = "a private key";

/**
 * The rules for credentials that have a form of their own. Those for a password in a URL mostly find examples, and the one
 * for Google Cloud reads the host's disk and finds no key that the rule for private keys does not.
 */
const WHAT: Record<string, string> = {
  aws: "an AWS secret key",
  npm: "an npm token",
  github: "a GitHub token",
  slack: "a Slack token",
  openai: "an OpenAI key",
  anthropic: "an Anthropic key",
  linear: "a Linear key",
  sendgrid: "a SendGrid key",
  shopify: "a Shopify token",
  "1password": "a 1Password token",
  privatekey: PRIVATE_KEY,
};

/** The part of secretlint's interface that these rules use. Its own engine would index every line of every file. */
interface Rule {
  meta: { id: string };
  create(context: object, options: object): { file?(source: { content: string }): unknown };
}

export async function credentialsIn(content: string): Promise<Match[]> {
  const matches: Match[] = [];
  for (const rule of rules as unknown as Rule[]) {
    const what = WHAT[rule.meta.id.replace("@secretlint/secretlint-rule-", "")];
    if (!what) continue;
    const report = ({ range: [index, end] }: { range: [number, number] }): void =>
      void matches.push({ what, index, text: content.slice(index, end) });
    await rule.create({ createTranslator: () => () => ({}), report }, {}).file?.({ content });
  }
  return matches.filter(({ what, text }) => what === PRIVATE_KEY || isRandom(tokenIn(text)));
}

/** The longest run of a token's characters, without the name or the URL around it. */
export function tokenIn(text: string): string {
  return (text.match(/[\w+/.-]+/g) ?? []).reduce(
    (longest, each) => (each.length > longest.length ? each : longest),
    "",
  );
}

/** A placeholder repeats itself, counts upwards, spells words, or says that it is one. */
function isRandom(value: string): boolean {
  const isPlaceholder = /example|sample|dummy|fake|your|placeholder|redacted|abcdefg|1234567|(.)\1{6}/i.test(value);
  const body = value.slice(-20);
  return !isPlaceholder && value.length >= 24 && new Set(body).size >= 8 && !/[a-z]_[a-z]+_[a-z]+_[a-z]/.test(value);
}
