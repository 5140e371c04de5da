const MASK = "***";
/** Masking anything shorter would hide ordinary words and numbers, and protect nothing. */
const SHORTEST_SECRET = 4;

/** Hides secret values in text, as they stand and in the encodings that programs commonly print them in. */
export class Masker {
  readonly #forms: string[];

  constructor(secrets: readonly string[]) {
    const pieces = secrets.flatMap((secret) => [secret, ...secret.split(/\r?\n/).map((line) => line.trim())]);
    const forms = pieces.filter((piece) => piece.length >= SHORTEST_SECRET).flatMap(formsOf);
    this.#forms = [...new Set(forms)];
  }

  /** `cut` names the ends at which the text was cut, where a part of a secret may be left. */
  mask(text: string, cut: { start?: boolean; end?: boolean } = {}): string {
    const spans = this.#spans(text);
    if (cut.start) spans.push([0, this.#longestEdge((form, length) => text.startsWith(form.slice(-length)))]);
    if (cut.end) spans.push([text.length - this.#openEnd(text), text.length]);
    let masked = "";
    let position = 0;
    for (const [start, end] of spans.filter(([from, to]) => to > from).sort(([a], [b]) => a - b)) {
      if (start > position || masked === "") masked += text.slice(position, start) + MASK;
      position = Math.max(position, end);
    }
    return masked + text.slice(position);
  }

  /** For text that arrives in pieces: `write` holds back what may be the start of a secret, and `end` gives the rest. */
  stream(): { write(text: string): string; end(): string } {
    let held = "";
    return {
      write: (text) => {
        const all = held + text;
        let safe = all.length - this.#openEnd(all);
        for (const [start, end] of this.#spans(all).sort(([a], [b]) => b - a))
          if (start < safe && end > safe) safe = start;
        held = all.slice(safe);
        return this.mask(all.slice(0, safe));
      },
      end: () => this.mask(held),
    };
  }

  #spans(text: string): [number, number][] {
    const spans: [number, number][] = [];
    for (const form of this.#forms) {
      for (let at = text.indexOf(form); at >= 0; at = text.indexOf(form, at + 1)) spans.push([at, at + form.length]);
    }
    return spans;
  }

  /** How many of the last characters could begin a secret. */
  #openEnd(text: string): number {
    return this.#longestEdge((form, length) => text.endsWith(form.slice(0, length)));
  }

  #longestEdge(fits: (form: string, length: number) => boolean): number {
    let longest = 0;
    for (const form of this.#forms) {
      for (let length = form.length - 1; length > longest; length--) if (fits(form, length)) longest = length;
    }
    return longest;
  }
}

function formsOf(secret: string): string[] {
  const bytes = Buffer.from(secret);
  const base64 = bytes.toString("base64").replace(/=+$/, "");
  return [secret, JSON.stringify(secret).slice(1, -1), encodeURIComponent(bytes.toString()), base64];
}
