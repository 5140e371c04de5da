// A system call filter, as the classic BPF program that bubblewrap loads. It closes what namespaces leave open.
import type { Architecture } from "../../../model/names.js";

type Numbers = Record<Architecture, number[]>;
type Instruction = [code: number, jumpIfTrue: number, jumpIfFalse: number, operand: number];

const AUDIT_ARCH = { x64: 0xc000003e, arm64: 0xc00000b7 };
/** add_key, request_key, keyctl (the user's keyrings); syslog, bpf, perf_event_open, userfaultfd; open_by_handle_at, setns. */
const REFUSED: Numbers = {
  x64: [248, 249, 250, 103, 321, 298, 323, 304, 308],
  arm64: [217, 218, 219, 116, 280, 241, 282, 265, 268],
};
/** io_uring's three calls, and clone3, whose flags a filter cannot read. Callers fall back when these are missing. */
const MISSING = [425, 426, 427, 435];
/** clone and unshare. */
const MAKE_NAMESPACES: Numbers = { x64: [56, 272], arm64: [220, 97] };
const SOCKET = { x64: 41, arm64: 198 };
/** The chown calls. */
const CHANGE_OWNER: Numbers = { x64: [92, 93, 94, 260], arm64: [54, 55] };

const [CLONE_NEWUSER, AF_VSOCK, X32_CALLS] = [0x10000000, 40, 0x40000000];
const [LOAD, IF_EQUAL, IF_AT_LEAST, IF_ANY_BIT, RETURN] = [0x20, 0x15, 0x35, 0x45, 0x06];
const [NUMBER, ARCHITECTURE, FIRST_ARGUMENT] = [0, 4, 16];
const [EPERM, ENOSYS] = [1, 38];
const ALLOW: Instruction = [RETURN, 0, 0, 0x7fff0000];

/** With `fakeOwners`, chown does nothing and succeeds: packages give files to users that a one-user namespace lacks. */
export function seccompFilter(architecture: Architecture, fakeOwners: boolean): Buffer {
  const program: Instruction[] = [
    [LOAD, 0, 0, ARCHITECTURE],
    [IF_EQUAL, 1, 0, AUDIT_ARCH[architecture]],
    errno(ENOSYS),
    [LOAD, 0, 0, NUMBER],
    [IF_AT_LEAST, 0, 1, X32_CALLS],
    errno(ENOSYS),
    ...REFUSED[architecture].flatMap((call) => answer(call, EPERM)),
    ...MISSING.flatMap((call) => answer(call, ENOSYS)),
    ...(fakeOwners ? CHANGE_OWNER[architecture] : []).flatMap((call) => answer(call, 0)),
    ...MAKE_NAMESPACES[architecture].flatMap((call) => refuseIf(call, IF_ANY_BIT, CLONE_NEWUSER)),
    // A virtual machine's sockets to its hypervisor belong to no network namespace.
    ...refuseIf(SOCKET[architecture], IF_EQUAL, AF_VSOCK),
    ALLOW,
  ];
  const bytes = Buffer.alloc(program.length * 8);
  for (const [index, [code, jumpIfTrue, jumpIfFalse, operand]] of program.entries()) {
    bytes.writeUInt16LE(code, index * 8);
    bytes.set([jumpIfTrue, jumpIfFalse], index * 8 + 2);
    bytes.writeUInt32LE(operand, index * 8 + 4);
  }
  return bytes;
}

function errno(code: number): Instruction {
  return [RETURN, 0, 0, 0x00050000 + code];
}

function answer(call: number, code: number): Instruction[] {
  return [[IF_EQUAL, 0, 1, call], errno(code)];
}

function refuseIf(call: number, test: number, firstArgument: number): Instruction[] {
  return [[IF_EQUAL, 0, 4, call], [LOAD, 0, 0, FIRST_ARGUMENT], [test, 0, 1, firstArgument], errno(EPERM), ALLOW];
}
