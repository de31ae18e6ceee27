/** Editors turn runs of blanks into tabs, which moves every later column. */

const TAB_STOP = 8;
/** A header record whose label is already in column 61 holds its tab as one character of text. */
const LABEL_IN_PLACE = /^.{60}[A-Z#][A-Z0-9#/: -]{4,19}\s*$/;

function expandLine(line: string): string {
  if (LABEL_IN_PLACE.test(line)) return line;
  const [first, ...rest] = line.split('\t');
  return rest.reduce((done, part) => done + ' '.repeat(TAB_STOP - (done.length % TAB_STOP)) + part, first);
}

/** The same whole lines with tabs as blanks; the same bytes when there is no tab. */
export function expandTabs(bytes: Uint8Array): Uint8Array {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (!buffer.includes(0x09)) return bytes;
  return Buffer.from(buffer.toString('latin1').split('\n').map(expandLine).join('\n'), 'latin1');
}
