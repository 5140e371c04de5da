// Hosts other than Node. One explains a failure only if the package claims it, and it supplies what is lacking.

import { isRecord } from "../../base/records.js";
import type { Cause, Failure } from "../../causes/cause.js";
import { thrownFault } from "../../causes/errors.js";
import type { ConsumerName } from "../../model/consumers.js";
import { allTargets, subpathsOf } from "../../model/exports-map.js";
import { subjectInWords } from "../../model/words.js";

interface Host {
  title: string;
  /** Matches a claim: an engine, a peer, a condition, a keyword, the package's name or the subpath. */
  claim: RegExp;
  globals?: RegExp;
  modules?: RegExp;
  /** Packages that load only there. */
  packages?: RegExp;
  /** The files that it compiles before it runs them. */
  compiles?: RegExp;
  /** It takes Node's place, so it cannot stand in for a root that is promised to Node as well. */
  isRuntime?: boolean;
  /** The consumer that is this host, where pkgtest can run it. */
  consumer?: ConsumerName;
}

const word = (words: string): RegExp => new RegExp(`(^|[^a-z])(${words})([^a-z]|$)`, "i");
const TYPESCRIPT = /\.([cm]?ts|[jt]sx)$/;

const HOSTS: Host[] = [
  {
    title: "Bun",
    claim: word("bun"),
    globals: /^Bun$/,
    modules: /^bun(:|$)/,
    compiles: TYPESCRIPT,
    isRuntime: true,
    consumer: "bun",
  },
  {
    title: "Deno",
    claim: word("deno|netlify"),
    globals: /^Deno$/,
    modules: /^(deno|jsr|npm|https?):/,
    compiles: TYPESCRIPT,
    isRuntime: true,
    consumer: "deno",
  },
  {
    title: "an edge runtime",
    claim: word("cloudflare|workerd|workers?|wrangler|edge|fastly"),
    globals: /^(EdgeRuntime|WebSocketPair|HTMLRewriter|caches|fastly)$/,
    modules: /^((cloudflare|fastly|workerd):|__STATIC_CONTENT)/,
    isRuntime: true,
    consumer: "workerd",
  },
  { title: "a browser", claim: word("browser"), modules: /^https?:/, isRuntime: true },
  {
    title: "React Native",
    claim: word("react-native|expo|native"),
    globals: /^__DEV__$/,
    modules: /^(react-native|expo)($|\/)/,
    packages: /^@?(react-native|expo)($|[/-])/,
  },
  { title: "Electron", claim: word("electron"), modules: /^electron($|\/)/, packages: /^electron$/ },
  { title: "VS Code", claim: word("vscode"), modules: /^vscode$/ },
  { title: "Atom", claim: word("atom"), globals: /^atom$/, modules: /^atom$/ },
  { title: "k6", claim: word("k6"), modules: /^k6($|\/)/ },
  { title: "Meteor", claim: word("meteor"), globals: /^Meteor$/, modules: /^meteor($|\/)/ },
  { title: "a browser extension", claim: word("(web-?)?extensions?|webext|chrome"), globals: /^(chrome|browser)$/ },
  {
    title: "a test runner",
    claim: word("jest|vitest|mocha|jasmine|cypress|testing|tests?"),
    globals: /^(expect|jest|vi|jasmine|describe|it|test|(before|after)(Each|All)?|Cypress|cy)$/,
    packages: /^(@jest\/globals|vitest|@vitest\/.*)$/,
  },
  { title: "Angular's compiler", claim: word("angular"), packages: /^@angular\// },
];

/** Code that asks for one of these is plainly for a bundler, so it needs no other claim. */
const ASSET = /\.(css|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|woff2?|ttf|html|vue|svelte|astro|jsx|wasm|glsl|txt|md)$/;
const MADE_BY_BUNDLER =
  /^(virtual:|astro:|\$app\/|\$env\/|#(imports|app|build|components)\b)|\?(raw|url|inline|worker)\b|-loader[!?]/;
const BUNDLER_GLOBAL = /^(define|System|__webpack_\w+|\$state|\$derived|import\.meta\.\w+)$/;

export function otherHost(failure: Failure): Cause | undefined {
  const { test, facts } = failure;
  const { global, specifier, unparsed } = lackedBy(failure);
  const owner = test.error?.place?.package === facts.name ? undefined : test.error?.place?.package;
  const isForNode = test.subject?.role === "root" && Boolean(facts.manifest.engines?.node);
  for (const { title, claim, globals, modules, packages, compiles, isRuntime, consumer } of HOSTS) {
    const lacked = [
      global && globals?.test(global) && `the global ${global}`,
      specifier && modules?.test(specifier) && `the module "${specifier}"`,
      owner && packages?.test(owner) && owner,
      unparsed && compiles?.test(unparsed) && unparsed,
    ].find(Boolean);
    if (!lacked || (isRuntime && isForNode) || !claimsOf(failure).some((text) => claim.test(text))) continue;
    const loadsThere = failure.projects.some(({ tests }) =>
      tests.some(
        (each) =>
          each.status === "passed" &&
          each.subject?.id === test.subject?.id &&
          consumer &&
          each.consumer?.name === consumer,
      ),
    );
    return {
      kind: "other-runtime",
      fault: thrownFault(failure),
      group: `host ${title} ${loadsThere}`,
      circumstance: loadsThere ? "need-met" : "other-host",
      item: subjectInWords(test.subject?.id),
      message: (subpaths) => `Node cannot load ${subpaths}, since ${lacked} works only with ${title}`,
      fix: "nothing, if it is not meant for Node",
    };
  }
  return undefined;
}

export function needsBundler(failure: Failure): Cause | undefined {
  const { file, field } = failure.test.subject ?? {};
  if (field === "module") {
    return {
      kind: "needs-bundler",
      fault: "only module",
      circumstance: "other-host",
      message: `only "module" names an entry point (${file}), and Node does not read that field`,
      fix: 'nothing, if every consumer uses a bundler; otherwise add "exports", and list in it each path that people import, since hiding one is a breaking change',
    };
  }
  const { global = "", specifier = "", unparsed = "" } = lackedBy(failure);
  const what = [
    ASSET.test(unparsed) && unparsed,
    MADE_BY_BUNDLER.test(specifier) && specifier,
    BUNDLER_GLOBAL.test(global) && global,
  ].find(Boolean);
  if (!what) return undefined;
  return {
    kind: "needs-bundler",
    fault: `bundler ${file}`,
    group: "bundler",
    circumstance: "other-host",
    item: file,
    message: (files) => `${files} cannot load in Node, which does not understand ${what}`,
    fix: 'nothing, if every consumer uses a bundler; otherwise offer a build without it under the "node" condition',
  };
}

function lackedBy({ test: { error } }: Failure): { global?: string; specifier?: string; unparsed?: string } {
  const { problem, place } = error ?? {};
  switch (problem?.type) {
    case "missing-global":
      return { global: problem.name };
    case "missing-package":
    case "unknown-scheme":
    case "undefined-import":
    case "missing-export":
      return { specifier: problem.specifier };
    case "unknown-extension":
      return { unparsed: problem.place.file };
    case "syntax":
    case "esm-in-commonjs":
      return { unparsed: place?.file };
    default:
      return {};
  }
}

function claimsOf({ test, facts: { name, manifest } }: Failure): string[] {
  const { engines, peerDependencies, exports, keywords } = manifest;
  const conditions = [...subpathsOf(exports).values()].flatMap((value) =>
    allTargets(value).flatMap((each) => each.conditions),
  );
  return [
    name,
    test.subject?.id ?? "",
    ...[engines, peerDependencies].flatMap((field) => (isRecord(field) ? Object.keys(field) : [])),
    ...(manifest["react-native"] ? ["react-native"] : []),
    ...(Array.isArray(keywords) ? keywords.map(String) : []),
    ...conditions,
  ];
}
