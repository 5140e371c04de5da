export interface PrintedTypeError {
  file?: string;
  line: number;
  column: number;
  code: number;
  message: string;
}

/** The errors in what `tsc --pretty false` printed. */
export function readTscOutput(output: string): PrintedTypeError[] {
  return [...output.matchAll(/^(?:(\S.*?)\((\d+),(\d+)\): )?error TS(\d+): (.*(?:\n {2}.*)*)/gm)].map(
    ([, file, line, column, code, message = ""]) => ({
      file,
      line: Number(line),
      column: Number(column),
      code: Number(code),
      message,
    }),
  );
}
