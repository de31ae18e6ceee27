/** Where one file ends and the next begins, in files joined with `cat`. */
import type { Lines } from '../lines.js';

const FIRST_LABEL = /(RINEX VERSION \/ TYPE|CRINEX VERS {3}\/ TYPE)$/;
const RECORD_WIDTH = 80;
const LETTER_E = 0x45;

/**
 * The column at which a file's first line starts in this line, or −1. It is not 0 if the file before lacks its last
 * line ending, or this one has a byte order mark.
 */
export function jointColumn(lines: Lines): number {
  if (lines.length < RECORD_WIDTH || lines.bytes[lines.end - 1] !== LETTER_E) return -1;
  return FIRST_LABEL.test(lines.raw()) ? lines.length - RECORD_WIDTH : -1;
}

/** The line before the joint, as the unfinished last line of its file. */
export function endAtJoint(lines: Lines, column: number): void {
  // eslint-disable-next-line no-control-regex -- DOS ends a file with Ctrl-Z.
  const tail = lines.raw(0, column).replace(/[ \r\x1a]*(\xef\xbb\xbf)?$/, '');
  lines.end = lines.start + tail.length;
  lines.terminated = false;
}
