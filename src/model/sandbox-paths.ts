/** Where things are inside every sandbox. The guest and the host share this file. */
export const SANDBOX_PATHS = {
  /** In the image. */
  guest: "/opt/pkgtest/guest.cjs",
  /** Read-only mounts go under here. */
  mounts: "/pkgtest",
  tarballs: "/pkgtest/tarballs",
  tools: "/pkgtest/tools",
  checkTools: "/pkgtest/checks",
  /** With /tmp, the only place that can be written. It lives in memory and goes with the sandbox. */
  scratch: "/sandbox",
  project: "/sandbox/project",
  home: "/sandbox/home",
  /** The manager's own caches and logs. */
  managerData: "/sandbox/manager",
  /** Tools that a check turns out to need once it runs, too late for a mount. */
  lateTools: "/sandbox/manager/tools",
  /** First on `PATH`: the manager's commands. */
  bin: "/sandbox/bin",
} as const;

/** Inside the project, so that a probe finds packages as the project's own code would. */
export const PROBE_FOLDER = `${SANDBOX_PATHS.project}/.pkgtest`;

/** Holds a probe's job as JSON. Arguments would be seen by a package that reads process.argv as it loads. */
export const JOB_VARIABLE = "PKGTEST_JOB";

/** The Node options that turn on Yarn PnP's resolution. */
export const PNP_HOOKS = {
  require: `--require ${SANDBOX_PATHS.project}/.pnp.cjs`,
  import: `--experimental-loader file://${SANDBOX_PATHS.project}/.pnp.loader.mjs`,
} as const;

export const SANDBOX_USER = { uid: 1000, gid: 1000 } as const;

/** The guest's loopback listeners. */
export const GUEST_PORTS = { registry: 14873, proxy: 14874 } as const;

export const MIRROR_URL = `http://127.0.0.1:${GUEST_PORTS.registry}/`;
