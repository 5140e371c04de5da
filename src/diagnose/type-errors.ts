export interface TscError {
  /** The package's own file. Absent for an error in the consumer's import. */
  file?: string;
  code: number;
  message: string;
  /** The module that it could not find, or found no types for. */
  module?: string;
}

const NOT_FOUND = [2307, 2688, 2792, 2882, 6053, 7016];

/** Reads the types suite's output. */
export function typeErrorsIn(output: string): TscError[] {
  return [...output.matchAll(/^(?:(\S.*?)\(\d+,\d+\): )?error TS(\d+): (.*(?:\n {2}.*)*)/gm)].map(
    ([, file, code, message = ""]) => ({
      file,
      code: Number(code),
      message,
      module: NOT_FOUND.includes(Number(code)) ? /'(.+?)'/.exec(message)?.[1] : undefined,
    }),
  );
}
