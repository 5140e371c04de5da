const OPEN_LOW_PORTS = "echo 0 >/proc/sys/net/ipv4/ip_unprivileged_port_start";
/** bubblewrap binds the host's own device files, whose modes real root could change. These are the stage's alone. */
const OWN_DEVICES = [
  "mount -n -t tmpfs -o mode=755 devices /dev",
  ...Object.entries({ null: "1 3", zero: "1 5", full: "1 7", random: "1 8", urandom: "1 9", tty: "5 0" }).map(
    ([name, numbers]) => `mknod -m 666 /dev/${name} c ${numbers}`,
  ),
];

/**
 * Arguments for a first bubblewrap, which runs the command that follows them: the one that makes the sandbox. It makes
 * a network namespace with only loopback and lets anyone there bind ports 53, 80 and 443, so that the guest needs
 * neither root nor a capability. Nothing of the sandbox's runs at this stage.
 */
export function networkStage(privilege: "root" | "user-namespace", keepsRoot: boolean): string[] {
  const script = [OPEN_LOW_PORTS, ...(privilege === "root" && keepsRoot ? OWN_DEVICES : []), 'exec "$@"'].join(" && ");
  return [
    ...(privilege === "root" ? [] : ["--unshare-user", "--uid", "0", "--gid", "0", "--cap-add", "ALL"]),
    ...["--unshare-net", "--die-with-parent", "--dev-bind", "/", "/"],
    ...["/bin/sh", "-c", script, "sh"],
  ];
}
