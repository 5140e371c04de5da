import { execFileSync } from "node:child_process";

export function git(folder, ...args) {
  return execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.test", ...args], {
    cwd: folder,
    encoding: "utf8",
  });
}

/** Commits all that a folder has, and makes it a repository first if it is none. */
export function commit(folder, message = "first") {
  git(folder, "init", "-q", "-b", "main");
  git(folder, "add", "-A");
  git(folder, "commit", "-q", "--allow-empty", "-m", message);
  return folder;
}
