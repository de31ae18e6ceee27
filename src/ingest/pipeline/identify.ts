/** What a file is, from its first bytes after decompression. No file is read on the strength of its name. */
import { expandTabs } from '../formats/observations/tabs.js';
import { findRinexLabel } from '../formats/rinex-label.js';
import type { Head, Readable } from './format.js';
import { FORMATS } from './formats.js';
import { describeUnsupported } from './unsupported.js';

export const HEAD_BYTES = 65_536;

export type Identity = Pick<Readable, 'format' | 'kind' | 'version' | 'simulated' | 'header'>;

export interface Unreadable {
  /** Completes "the file is …". */
  description: string;
  /** Marks what is never a harmless stray. */
  damaged?: boolean;
}

const OTHER_FILES: [pattern: RegExp, description: string][] = [
  [/^\s*$/, 'empty'],
  [/^\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)/i, 'an HTML page, perhaps a login or error page'],
  [/^\s*<\?xml/i, 'XML, perhaps an error reply from a server'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer; `git lfs pull` brings the data'],
  [/^%PDF/, 'a PDF document'],
  [/^PAR1/, 'a Parquet file'],
  [/^%=SNX/, 'a SINEX file without satellite metadata'],
  [/\0/, 'binary data of no known format'],
];

const RINEX_NOT_READ: Record<string, string> = { M: 'RINEX meteorological data', C: 'a RINEX clock file' };

const printable = (text: string): string => text.trim().replace(/\p{Cc}/gu, '?');

function describe(head: Head, name: string): Unreadable {
  const { text, lines } = head;
  const type = findRinexLabel(lines)?.type;
  if (type !== undefined) {
    const unused = RINEX_NOT_READ[type[0]];
    if (unused) return { description: `${unused}, which slipscope does not use` };
    return { description: `RINEX of unknown type '${printable(type)}'`, damaged: true };
  }
  if (/^.{60}(END OF HEADER|# \/ TYPES OF OBSERV|SYS \/ # \/ OBS TYPES)|^> \d{4} [ \d]\d [ \d]\d /m.test(text)) {
    return { description: 'RINEX that has lost its first line, RINEX VERSION / TYPE', damaged: true };
  }
  const other = describeUnsupported(head, name) ?? OTHER_FILES.find(([pattern]) => pattern.test(text))?.[1];
  return { description: other ?? 'text of no known format' };
}

export function identify(start: Uint8Array, name = ''): Identity | Unreadable {
  const text = Buffer.from(expandTabs(start)).toString('latin1');
  const head = { bytes: Buffer.from(start), text, lines: text.replace(/^\s*[\r\n]/, '').split(/\r\n?|\n/, 4) };
  for (const format of FORMATS) {
    const version = format.recognise(head);
    if (version === undefined) continue;
    const [simulated, header] = [format.isSimulated?.(head) ?? false, format.readHeader?.(head.bytes)];
    return { format: format.name, kind: format.kind, version: printable(version), simulated, header };
  }
  return describe(head, name);
}
