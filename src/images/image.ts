import type { SandboxConfig } from "../model/config.js";
import type { ImageSource, Libc } from "../model/names.js";

export interface ImageRequest {
  /** An exact version. */
  node: string;
  /** Adds a C++ compiler, make, Python and git. */
  toolchain: boolean;
  /** Adds Chromium, as the distribution builds it. */
  browser?: boolean;
  sandbox: SandboxConfig;
}

export interface Image {
  /** What the engine starts. */
  name: string;
  source: ImageSource;
  /** The version of the Node in it. An image that the user chose may hold another release of the major asked for. */
  node: string;
  libc: Libc;
  /** The folder that holds `bin/node` and `include/node`. */
  nodePrefix: string;
}

export interface Images {
  /** Builds the image unless it is there. Calls for the same image share one build. */
  ensure(request: ImageRequest): Promise<Image>;
}
