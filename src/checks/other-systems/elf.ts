// Reads from a Linux program or library which version of glibc it needs.

const MAGIC = 0x7f454c46;
const IS_64_BIT_LITTLE_ENDIAN = 0x0201;
/** x64 and arm64. Node's builds for other processors need a newer glibc themselves. */
const MACHINES = [62, 183];
const VERSIONS_NEEDED = 0x6ffffffe;
const WEAK = 2;

/** The newest of the versions that its symbols ask for, as `[2, 34]`. Undefined for any other file, or a damaged one. */
export function glibcNeededBy(file: Buffer): [number, number] | undefined {
  try {
    if (file.readUInt32BE(0) !== MAGIC || file.readUInt16BE(4) !== IS_64_BIT_LITTLE_ENDIAN) return undefined;
    if (!MACHINES.includes(file.readUInt16LE(18))) return undefined;
    const minors = versionNamesIn(file).flatMap((name) => /^GLIBC_2\.(\d+)/.exec(name)?.[1] ?? []);
    return minors.length > 0 ? [2, Math.max(...minors.map(Number))] : undefined;
  } catch {
    return undefined;
  }
}

function versionNamesIn(file: Buffer): string[] {
  const offsetAt = (place: number): number => Number(file.readBigUInt64LE(place));
  const section = (index: number): number => offsetAt(40) + index * file.readUInt16LE(58);
  const sections = Array.from({ length: file.readUInt16LE(60) }, (_, index) => section(index));
  const header = sections.find((place) => file.readUInt32LE(place + 4) === VERSIONS_NEEDED);
  if (header === undefined) return [];
  const strings = offsetAt(section(file.readUInt32LE(header + 40)) + 24);
  const names: string[] = [];
  // One record for each library, and under it one for each version. Each says how far away the next is, or 0.
  for (const library of chain(file, offsetAt(header + 24))) {
    for (const version of chain(file, library + file.readUInt32LE(library + 8))) {
      const start = strings + file.readUInt32LE(version + 8);
      if (!(file.readUInt16LE(version + 4) & WEAK)) names.push(file.toString("latin1", start, start + 16));
    }
  }
  return names;
}

function* chain(file: Buffer, first: number): Generator<number> {
  for (let [place, step] = [first, 1]; step > 0; place += step) {
    yield place;
    step = file.readUInt32LE(place + 12);
  }
}
