// Merges Silo's files by Silo's rules, and gives the result in our terms.
import path from "node:path";
import type { NodePin } from "../../model/config.js";
import type { ConfigFile } from "../discover.js";
import { type KeyPath, placeOf } from "../formats/document.js";
import { readText } from "../formats/read-text.js";
import { isDefaultImage, nodeInImage } from "../image-name.js";
import { resolvePath } from "../paths.js";
import type { Written } from "../schema/config.js";
import { validate } from "../schema/validate.js";
import { type Locate, locatorOf, type Setting, settingsOf } from "../settings.js";
import { type SiloConfig, siloSchema } from "./schema.js";

interface SiloFile {
  config: SiloConfig;
  locate: Locate;
}

/** Silo reads a cap of 0 as none. */
const UNCAPPED = { maxSizeMB: 1_000_000_000, maxAgeDays: 1_000_000 };

export async function readSilo(
  found: ConfigFile[],
  place: { folder: string; home: string },
  notice: (message: string) => void,
): Promise<{ settings: Setting[]; pins: NodePin[] }> {
  const files = await Promise.all(found.map((each) => readFile(each, notice)));
  const project = found.find(({ scope }) => scope === "project");
  const base = project ? path.dirname(project.file) : place.folder;
  const shared = files.flatMap((file) => {
    const { tools = [], overrides = {}, passEnv, passFiles } = file.config;
    const sandbox = { passEnv, passFiles: passFiles?.map((text) => resolvePath(text, base, place.home)) };
    const wantsPython = "python" in overrides || tools.some((tool) => tool.toLowerCase() === "python");
    return [
      ...translate(file, [], "sandbox", sandbox),
      ...translate(file, ["python" in overrides ? "overrides" : "tools"], "sandbox", {
        python: wantsPython || undefined,
      }),
    ];
  });
  const image = imageOf(files);
  // Node comes after Python, so that its variables win.
  const tools = [...toolSettings(files, "python", notice), ...toolSettings(files, "node", notice)];
  return { settings: [...shared, ...tools, ...image.settings, ...cacheSettings(files)], pins: image.pins };
}

async function readFile({ file, scope }: ConfigFile, notice: (message: string) => void): Promise<SiloFile> {
  const parse = file.endsWith(".toml")
    ? (await import("../formats/toml.js")).parseToml
    : (await import("../formats/yaml.js")).parseYaml;
  const document = parse(readText(file) ?? "", file);
  // Silo ignores keys that it does not know, and a newer Silo may know more than we do.
  const config = validate(siloSchema, document, {
    hint: "Fix the file, which is Silo's config.",
    onUnknownKey: notice,
  });
  const node = config.overrides?.node;
  if (node?.postInstall) notice(`${file}: Silo's postInstall is not run. Put its commands in sandbox.setup.`);
  if (config.passSshAgent || node?.passSshAgent) notice(`${file}: pkgtest does not pass the SSH agent into a sandbox.`);
  return { config, locate: locatorOf(document, scope) };
}

function toolSettings(files: SiloFile[], name: "node" | "python", notice: (message: string) => void): Setting[] {
  const at = ["overrides", name];
  const toolIn = (file?: SiloFile) => file?.config.overrides?.[name];
  const settings = files.flatMap((file) =>
    translate(file, at, "sandbox", { env: toolIn(file)?.env, passEnv: toolIn(file)?.passEnv }),
  );
  const withPorts = files.findLast((file) => toolIn(file)?.ports);
  const ports = toolIn(withPorts)?.ports ?? [];
  if (withPorts && name === "node") settings.push(...translate(withPorts, at, "sandbox", { ports }));

  const withNetwork = files.findLast((file) => toolIn(file)?.network);
  const { hostAccess, proxy = {} } = toolIn(withNetwork)?.network ?? {};
  if (!withNetwork) return settings;
  const isOpen = hostAccess || ports.length > 0;
  if (!isOpen && (proxy.allow?.length || proxy.installAllow?.length)) {
    const { source, line } = withNetwork.locate([...at, "network"]);
    notice(`${placeOf(source, line)}: as in Silo, the allowed hosts have no effect without hostAccess or ports.`);
  }
  const network = isOpen ? proxy : { deny: proxy.deny };
  return [...settings, ...translate(withNetwork, [...at, "network", "proxy"], "sandbox.network", network)];
}

/** An official image pins a version, and lends its variant to the rest of the matrix. */
function imageOf(files: SiloFile[]): { settings: Setting[]; pins: NodePin[] } {
  const file = files.findLast(({ config }) => config.overrides?.node?.image);
  const written = file?.config.overrides?.node?.image;
  if (!file || !written) return { settings: [], pins: [] };
  const { spec, template = written } = nodeInImage(written) ?? {};
  return {
    settings: isDefaultImage(template) ? [] : translate(file, ["overrides", "node"], "sandbox", { image: template }),
    pins: spec ? [{ spec, file: file.locate([]).source }] : [],
  };
}

function cacheSettings(files: SiloFile[]): Setting[] {
  const file = files.findLast(({ config }) => config.cache);
  if (!file) return [];
  return (["rootfs", "tools"] as const).flatMap((name) => {
    const { maxSizeMB, maxAgeDays } = file.config.cache?.[name] ?? {};
    return translate(file, ["cache", name], name === "rootfs" ? "cache.images" : "cache.downloads", {
      maxSizeMB: maxSizeMB === 0 ? UNCAPPED.maxSizeMB : maxSizeMB,
      maxAgeDays: maxAgeDays === 0 ? UNCAPPED.maxAgeDays : maxAgeDays,
    });
  });
}

/** Values that stand under `theirs` in Silo's file, as our settings under `ours`. In Silo, `[]` clears nothing. */
function translate(file: SiloFile, theirs: KeyPath, ours: string, values: object): Setting[] {
  const keys = ours.split(".");
  const filled = Object.entries(values).filter(([, value]) => !Array.isArray(value) || value.length > 0);
  const written = keys.reduceRight<Written>((inner, key) => ({ [key]: inner }), Object.fromEntries(filled));
  return settingsOf(written, (path) => file.locate([...theirs, ...path.slice(keys.length)]));
}
