import { distinct, groupBy } from "../../base/lists.js";
import type { Report, TestResult } from "../../model/report.js";
import { joinPresent, type Mark } from "./words.js";

/** One package's entry points against the bundlers and runtimes that tried them. */
export interface ConsumerTable {
  title: string;
  /** "esbuild 0.28.2" */
  columns: string[];
  /** Those with a failure come first. */
  rows: { subpath: string; cells: (ConsumerCell | undefined)[] }[];
  /** The rows that were left out. */
  more: number;
}

export interface ConsumerCell {
  mark: Mark;
  file: string;
  /** "12.3 kB, 4.1 kB gzipped" */
  size?: string;
}

export function consumerTablesOf({ projects }: Report, mostRows: number): ConsumerTable[] {
  return groupBy(projects, (project) => project.package).flatMap((own) => {
    const tests = own.flatMap((project) => project.tests.filter(({ consumer }) => consumer));
    const columns = distinct(tests.map(columnOf));
    const hasFailure = (row: TestResult[]): number => Number(row.some(({ status }) => status !== "passed"));
    const all = groupBy(tests, ({ subject }) => subject?.id).sort((a, b) => hasFailure(b) - hasFailure(a));
    const rows = all.slice(0, mostRows).map((row) => ({
      subpath: row[0].subject?.id ?? ".",
      cells: columns.map((column) => cellOf(row.find((test) => columnOf(test) === column))),
    }));
    const title = `${own[0].package} in bundlers and runtimes`;
    return rows.length > 0 ? [{ title, columns, rows, more: all.length - rows.length }] : [];
  });
}

function columnOf({ consumer }: TestResult): string {
  return joinPresent([consumer?.title, consumer?.version], " ");
}

function cellOf(test: TestResult | undefined): ConsumerCell | undefined {
  if (!test?.consumer) return undefined;
  const { file = "", minifiedBytes, gzippedBytes } = test.consumer;
  const mark = test.excusedAs === "warning" || test.excusedAs === "note" ? test.excusedAs : test.status;
  const size = minifiedBytes === undefined ? undefined : `${bytes(minifiedBytes)}, ${bytes(gzippedBytes ?? 0)} gzipped`;
  return { mark, file, size };
}

function bytes(number: number): string {
  return number < 1000 ? `${number} B` : `${(number / 1000).toFixed(1)} kB`;
}
