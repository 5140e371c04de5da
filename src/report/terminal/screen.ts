import type { Log } from "../log.js";

/** Lines that stay, with a block below them that is redrawn in place. */
export interface Screen {
  print(lines: string[], to?: Log): void;
  pause(): void;
  resume(): void;
  /** Removes the live block for good. */
  stop(): void;
}

const FRAME_MS = 100;
// With wrapping off a line is one row however wide it is, so the block can be erased exactly.
const WRAP_OFF = "\u001b[?7l";
const WRAP_ON = "\u001b[?7h";
// Row by row, since tmux copies the screen to its history when all of it is erased at once.
const ERASE_ROW = "\u001b[2K";
const ROW_UP = "\u001b[A";

/** Without `live` it only prints. The cursor is never hidden, so a killed run leaves the terminal as it found it. */
export function openScreen(log: Log, live?: () => string[]): Screen {
  let drawn: string[] = [];
  let held: [string[], Log][] | undefined;
  let timer: NodeJS.Timeout | undefined;

  const draw = (lines: string[]): void => {
    if (lines.join("\n") === drawn.join("\n")) return;
    const erase = `\r${ERASE_ROW}${`${ROW_UP}${ERASE_ROW}`.repeat(drawn.length)}`;
    log.write(`${erase}${WRAP_OFF}${lines.map((line) => `${line}\n`).join("")}${WRAP_ON}`);
    drawn = lines;
  };
  const print = (lines: string[], to = log): void => {
    if (held) return void held.push([lines, to]);
    draw([]);
    to.write(`${lines.join("\n")}\n`);
    if (timer && live) draw(live());
  };
  const release = (): void => {
    const waiting = held ?? [];
    held = undefined;
    for (const [lines, to] of waiting) print(lines, to);
  };
  if (live) timer = setInterval(() => held || draw(live()), FRAME_MS).unref();

  return {
    print,
    pause() {
      draw([]);
      held ??= [];
    },
    resume: release,
    stop() {
      clearInterval(timer);
      timer = undefined;
      release();
      draw([]);
    },
  };
}
