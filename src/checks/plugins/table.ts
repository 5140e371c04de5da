import { rollup, vite } from "./bundlers.js";
import { eslint } from "./eslint.js";
import type { PluginHost } from "./host.js";
import { postcss } from "./postcss.js";

export const PLUGIN_HOSTS: PluginHost[] = [eslint, postcss, rollup, vite];
