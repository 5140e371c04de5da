import type { Cause, Failure } from "../cause.js";
import { placeOf } from "../crash.js";
import { unresolvedIn } from "../unresolved.js";

const ASSET = /\.(css|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|woff2?|ttf|html|vue|svelte|astro|jsx|wasm|glsl|txt|md)$/;
/** Modules that a framework's build makes up. */
const VIRTUAL =
  /^(virtual:|astro:|\$app\/|\$env\/|#(imports|app|build|components)\b)|\?(raw|url|inline|worker)\b|-loader[!?]/;

export function needsBundler({ test, crash }: Failure): Cause | undefined {
  if (test.suite !== "exports" || !test.detail) return undefined;
  if (test.detail.field === "module" && test.detail.way === "import") {
    return {
      kind: "needs-bundler",
      key: "only module",
      severity: "warning",
      message: `only "module" names an entry point (${test.detail.target}), and Node does not read that field`,
      fix: 'nothing, if every consumer uses a bundler; otherwise add "exports"',
    };
  }
  const unknown = placeOf(/Unknown file extension "\.\w+" for (.+)/.exec(crash.text)?.[1]);
  const unparsed = crash.headline.startsWith("SyntaxError") ? crash.place : undefined;
  const unresolved = unresolvedIn(crash);
  const specifier =
    /Received protocol '(\w+:)'|import specifier "(#.+?)"/.exec(crash.text)?.slice(1).find(Boolean) ??
    (unresolved?.type === "package" ? unresolved.specifier : undefined);
  const what =
    [unknown?.file, unparsed?.file].find((file) => file && ASSET.test(file)) ??
    (specifier && VIRTUAL.test(specifier) ? specifier : undefined) ??
    (crash.headline.includes("using the JIT compiler") ? "partly compiled Angular code" : undefined) ??
    /^ReferenceError: (define|System|__webpack_\w+|\$state|\$derived) is not defined/.exec(crash.headline)?.[1] ??
    (crash.headline.startsWith("TypeError") ? /import\.meta\.(env|glob|hot)/.exec(crash.source)?.[0] : undefined);
  if (!what) return undefined;
  return {
    kind: "needs-bundler",
    key: "bundler",
    severity: "warning",
    item: test.detail.target,
    message: (files) => `${files} cannot load in Node, which does not understand ${what}`,
    fix: 'nothing, if every consumer uses a bundler; otherwise offer a build without it under the "node" condition',
  };
}
