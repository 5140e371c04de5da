// npm runs install scripts on Windows with cmd.exe. This follows a script as that would, taking any other program to succeed.
import type { Manifest } from "../../model/package.js";

/** Neither cmd.exe nor Windows has these. Git for Windows brings them, but leaves them off the PATH by default. */
const ONLY_ON_UNIX =
  /^(chmod|chown|rm|cp|mv|ln|sh|bash|zsh|touch|cat|sed|awk|grep|test|\[\[?|true|false|:|export|source|\.|env|which|uname|printf|ls)$/;
const DEEPEST = 5;

/** Why the script fails there, as the end of a sentence. Undefined if it does not. */
export function whyWindowsFails(script: string, manifest: Manifest, depth = 0): string | undefined {
  const parts = script.match(/&&|\|\||(?:"[^"]*"?|[^"&|]|&(?!&)|\|(?!\|))+/g) ?? [];
  let failure: string | undefined;
  for (const [index, part] of parts.entries()) {
    const isRun = index === 0 || parts[index - 1] === (failure ? "||" : "&&");
    if (part === "&&" || part === "||" || !isRun) continue;
    const command = part.replace(/^[\s(]+|[\s)]+$/g, "");
    const next = whyCommandFails(command, manifest, depth);
    // `chmod … || true` fails for want of both, and the first says more.
    failure = next && (failure ?? next);
  }
  return failure;
}

function whyCommandFails(command: string, manifest: Manifest, depth: number): string | undefined {
  const [program = ""] = command.split(/\s+/);
  const unquoted = command.replace(/"[^"]*"/g, '""');
  if (ONLY_ON_UNIX.test(program)) return `Windows has no "${program}" command`;
  if (/^\w+=/.test(program)) return `cmd.exe cannot set a variable as in "${program}"`;
  if (program.startsWith("./")) return `cmd.exe cannot start "${program}"`;
  if (/^if\s+(\[|test\b)/.test(command)) return 'cmd.exe has no "if" of that form';
  if (/>\s*\/dev\/null/.test(unquoted)) return "Windows has no /dev/null";
  if (/^node\s+(-e|--eval|-p)\s+'\S*\s/.test(unquoted)) return "cmd.exe does not take single quotes as quotes";
  if (/^node\s+[^\s;'"-]+;/.test(unquoted)) return 'cmd.exe does not end a command at ";"';
  const [, name = ""] = /^(?:npm|pnpm|yarn)\s+run(?:-script)?\s+(?:-\S+\s+)*(\S+)/.exec(command) ?? [];
  const called = manifest.scripts?.[name];
  return typeof called === "string" && depth < DEEPEST ? whyWindowsFails(called, manifest, depth + 1) : undefined;
}
