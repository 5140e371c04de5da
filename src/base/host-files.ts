// What changes in a file of the host's on its way into a sandbox. The tarball under test never does.

/**
 * The mode that a file or folder of the host's gets in a sandbox, whose user is not its owner. Windows keeps no
 * executable bit, and reports 0666 even for folders, so from there everything can be run, as in Docker Desktop's mounts.
 */
export function sandboxMode(hostMode: number, isFolder: boolean, platform: NodeJS.Platform): number {
  return isFolder || platform === "win32" || hostMode & 0o100 ? 0o755 : 0o644;
}

/** A helper file of the user's tests. Git for Windows checks scripts out with CRLF, with which Linux cannot run them. */
export function helperFile(
  name: string,
  contents: Buffer,
  hostMode: number,
  platform: NodeJS.Platform = process.platform,
): { contents: Buffer; mode: number } {
  if (platform !== "win32") return { contents, mode: (hostMode & 0o777) | 0o600 };
  const mode = sandboxMode(hostMode, false, platform);
  const isScript = /\.(ba)?sh$/.test(name) || /^#!.*\r\n/.test(contents.toString("latin1", 0, 256));
  return {
    contents: isScript ? Buffer.from(contents.toString("latin1").replaceAll("\r\n", "\n"), "latin1") : contents,
    mode,
  };
}
