// Gives the process a browser's globals, to show whether an entry point that failed in Node needs only those.
import globals from "globals";
import { GlobalWindow } from "happy-dom";

/** A browser has these, but code that lacks one has far more often forgotten to declare it. */
const ORDINARY_WORD =
  /^(name|event|status|length|top|parent|open|opener|close|closed|stop|find|focus|blur|origin|frames|print|external|scroll)$/;
/** Node has these too, but the DOM's elements accept only the DOM's own events. */
const REPLACED = /^(navigator|\w+Storage|(Custom)?Event|EventTarget)$/;
/** happy-dom leaves out WebGL, audio, workers and more. Code that only names one as it loads gets this. */
const LEFT_OUT = [...Object.keys({ ...globals.browser, ...globals.worker })].filter((name) =>
  /^([A-Z]|importScripts$|indexedDB$)/.test(name),
);

/** Has every method. Each gives another such object, except one that steps through a list, which ends it at once. */
const anyMethod: object = new Proxy(
  {},
  {
    get(base, key) {
      if (key in base || typeof key !== "string" || key === "then") return Reflect.get(base, key);
      return () => (/next|previous/i.test(key) ? null : Object.create(anyMethod));
    },
  },
);

/** A class that can be called, made and extended, and whose instances have every method. */
function standIn(): unknown {
  function made(): void {}
  Object.setPrototypeOf(made.prototype, anyMethod);
  return made;
}

/** Throws where the DOM has nothing called `lacked`: the code then failed on a path of its own for Node. */
export function installDom(lacked: string | undefined): void {
  const window = new GlobalWindow({ url: "http://localhost/" });
  const supplied: Record<string, unknown> = {
    window: globalThis,
    self: globalThis,
    top: globalThis,
    parent: globalThis,
  };
  for (const name of [...Object.keys(globals.browser), ...LEFT_OUT]) {
    if (name in supplied || (name in globalThis && !REPLACED.test(name))) continue;
    const value: unknown = Reflect.get(window, name) ?? (LEFT_OUT.includes(name) ? standIn() : undefined);
    if (value !== undefined)
      supplied[name] = typeof value === "function" && /^[a-z]/.test(name) ? value.bind(window) : value;
  }
  const { document, navigator, location } = window;
  const owners = [supplied, document, navigator, location, document.body, document.body.style];
  if (lacked && (ORDINARY_WORD.test(lacked) || !owners.some((owner) => lacked in owner))) {
    throw new Error(`A DOM has no "${lacked}" either.`);
  }
  for (const [name, value] of Object.entries(supplied)) {
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
  }
}
