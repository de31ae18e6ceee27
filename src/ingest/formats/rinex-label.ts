/** What the first lines of any RINEX file say of it. */

export function findRinexLabel(lines: string[]): { version: string; type: string } | undefined {
  const line = lines.find((each) => /^.{40,}RINEX VERSION \/ TYPE/.test(each));
  return line ? { version: line.slice(0, 20), type: line.slice(20, 40).trim().toUpperCase() } : undefined;
}

export const isSimulatedRinex = (head: string): boolean => /^slipscope simulator .*PGM \/ RUN BY/m.test(head);
