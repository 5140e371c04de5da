// A repository, as npm and pnpm write one: git+https://example.com/them/tool.git#main::path:packages/core

export interface GitUrl {
  /** What git is given. */
  remote: string;
  ref?: string;
  /** Inside the repository, with forward slashes. */
  folder?: string;
}

const SHORTHANDS: Record<string, string> = { github: "github.com", gitlab: "gitlab.com", bitbucket: "bitbucket.org" };

export function isGitUrl(text: string): boolean {
  return /^(git(\+(https?|ssh|file))?:\/\/|(github|gitlab|bitbucket):|git@[\w.-]+:|(https?|ssh):\/\/[^#]+\.git(#|$))/.test(
    text,
  );
}

/** Undefined for a ref or a folder that could mean something else to git or to the host. */
export function parseGitUrl(text: string): GitUrl | undefined {
  const [, address = "", fragment = ""] = /^([^#]*)#?(.*)$/s.exec(text) ?? [];
  const parts = fragment.split(/::|&/).filter(Boolean);
  const folder = parts
    .find((part) => part.startsWith("path:"))
    ?.slice("path:".length)
    .replace(/^\/+|\/+$/g, "");
  const refs = parts.filter((part) => !part.startsWith("path:"));
  const isPlain =
    refs.length <= 1 &&
    refs.every((ref) => /^[\w@][\w@./+-]*$/.test(ref)) &&
    !/(^|\/)\.\.(\/|$)|[\\:]/.test(folder ?? "");
  if (!isGitUrl(text) || !isPlain) return undefined;
  const remote = address
    .replace(
      /^(github|gitlab|bitbucket):(.*?)(\.git)?$/,
      (_, host: string, path: string) => `https://${SHORTHANDS[host]}/${path}.git`,
    )
    // npm also takes the colon of scp's form here.
    .replace(/^git\+ssh:\/\/([^/:]+):(?!\d+\/)/, "$1:")
    .replace(/^git\+/, "");
  return { remote, ref: refs[0], folder: folder || undefined };
}

/** For reports and logs. */
export function withoutLogin(text: string): string {
  return text.replace(/(https?:\/\/)[^/@\s]+@/g, "$1");
}

/** Whether it is installed from a repository's own files, with that repository's manager. */
export function isRepository(downstream: { kind: string; name: string } | undefined): boolean {
  return downstream !== undefined && (downstream.kind !== "dependent" || isGitUrl(downstream.name));
}
