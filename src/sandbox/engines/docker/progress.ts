import { createInterface } from "node:readline";

export interface ProgressRecord {
  id?: string;
  status?: string;
  stream?: string;
  progressDetail?: { current?: number; total?: number };
  error?: string;
  errorDetail?: { message?: string };
}

/** Reads the records of a pull, a build or a load to their end. These answer 200, and report failure in a record. */
export async function followProgress(
  stream: NodeJS.ReadableStream,
  onRecord: (record: ProgressRecord) => void = () => {},
): Promise<void> {
  let failure: string | undefined;
  for await (const line of createInterface({ input: stream, crlfDelay: Number.POSITIVE_INFINITY })) {
    if (!line.startsWith("{")) continue;
    const record: ProgressRecord = JSON.parse(line);
    failure ??= record.errorDetail?.message ?? record.error;
    onRecord(record);
  }
  if (failure !== undefined) throw new Error(failure.trim());
}
