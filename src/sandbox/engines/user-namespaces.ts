// bubblewrap and Podman need user namespaces to work without root, and some machines restrict them.
import fs from "node:fs";

const RESTRICTIONS = [
  {
    setting: "kernel.apparmor_restrict_unprivileged_userns",
    forbidding: "1",
    wanted: "0",
    cause: "AppArmor restricts user namespaces on this machine, as it does by default on Ubuntu 24.04 and later.",
  },
  {
    setting: "kernel.unprivileged_userns_clone",
    forbidding: "0",
    wanted: "1",
    cause: "This machine forbids user namespaces to all but root.",
  },
  {
    setting: "user.max_user_namespaces",
    forbidding: "0",
    wanted: "15000",
    cause: "This machine forbids user namespaces.",
  },
];

/** The cause and the command that lifts it. Undefined where no setting restricts them. */
export function namespaceFix(read: (setting: string) => string | undefined = readSetting): string | undefined {
  const found = RESTRICTIONS.find(({ setting, forbidding }) => read(setting) === forbidding);
  return found && `${found.cause} Run: sudo sysctl -w ${found.setting}=${found.wanted}`;
}

function readSetting(name: string): string | undefined {
  try {
    return fs.readFileSync(`/proc/sys/${name.replaceAll(".", "/")}`, "utf8").trim();
  } catch {
    return undefined;
  }
}
