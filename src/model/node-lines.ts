// Node's release schedule, as rules, so that a line which is newer than this code is still known.
export const OLDEST_SUPPORTED = 16;
/** From this major on there is one release a year, and each becomes LTS. */
const FIRST_YEARLY = 27;

export function isLongLived(major: number): boolean {
  return major % 2 === 0 || major >= FIRST_YEARLY;
}

export function startOfLts(major: number): Date {
  return new Date(Date.UTC(yearOf(major), 9, 31));
}

export function endOfLife(major: number): Date {
  return new Date(Date.UTC(yearOf(major) + 3, 4, 1));
}

/** The codenames go through the alphabet, from Argon for Node 4 to Lithium for Node 26. */
export function lineNamed(codename: string): number {
  const place = codename.toLowerCase().charCodeAt(0) - "a".charCodeAt(0);
  return place < 12 ? 4 + place * 2 : FIRST_YEARLY + place - 12;
}

function yearOf(major: number): number {
  return major >= FIRST_YEARLY ? 2000 + major : 2013 + major / 2;
}
