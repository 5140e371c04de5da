import { bun } from "./bun.js";
import { chromium } from "./chromium.js";
import type { Consumer } from "./consumer.js";
import { deno } from "./deno.js";
import { esbuild } from "./esbuild.js";
import { jestWithJsdom, jestWithNode } from "./jest.js";
import { vite } from "./vite.js";
import { webpack } from "./webpack.js";
import { workerd } from "./workerd.js";

export const CONSUMERS: Consumer[] = [
  esbuild,
  webpack,
  vite,
  chromium,
  jestWithNode,
  jestWithJsdom,
  workerd,
  bun,
  deno,
];
