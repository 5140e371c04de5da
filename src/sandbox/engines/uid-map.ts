/** Whether the text of a /proc/<pid>/uid_map has root and no other user. */
export function mapsOnlyRoot(uidMap: string): boolean {
  return /^\s*0\s+\d+\s+1\s*$/.test(uidMap);
}
