/** What a file is, from its first bytes after decompression. Names and extensions are never consulted. */
import { looksLikeCodeDcb } from './code-dcb.js';
import { looksLikeIgrf } from './models/igrf.js';
import { looksLikeCcir, looksLikeModip } from './models/nequick.js';
import { expandTabs } from './observations/tabs.js';
import { findProtocol } from './protocol.js';
import { findFormat, SIMULATED_MARK, type SpaceWeatherKind } from './space-weather/formats.js';

export const HEAD_BYTES = 65_536;

export type Kind =
  | 'observations'
  | 'navigation'
  | 'sp3'
  | 'ionex'
  | 'bias-sinex'
  | 'code-dcb'
  | 'satellite-metadata'
  | 'igrf'
  | 'ccir'
  | 'modip'
  | SpaceWeatherKind;

export type Identity =
  | { kind: Kind; version: string; simulated: boolean }
  /** `description` completes "the file is …". `damaged` marks what is never a harmless stray. */
  | { kind: undefined; description: string; damaged?: boolean };

const OTHER_FILES: [pattern: RegExp, description: string][] = [
  [/^\s*$/, 'empty'],
  [/^\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)/i, 'an HTML page, perhaps a login or error page'],
  [/^\s*<\?xml/i, 'XML, perhaps an error reply from a server'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer; `git lfs pull` brings the data'],
  [/^%PDF/, 'a PDF document'],
  [/^PAR1/, 'a Parquet file'],
  [/^\xfd7zXZ/, 'compressed with xz, which is not read; unpack it first'],
  [/^\(\xb5\/\xfd/, 'compressed with zstd, which is not read; unpack it first'],
  [/^(7z\xbc\xaf|Rar!)/, 'a 7z or RAR archive, which is not read; unpack it first'],
  [/^%=SNX/, 'a SINEX file without satellite metadata'],
  [/\0/, 'binary data of no known format'],
];

const RINEX_NOT_READ: Record<string, string> = { M: 'RINEX meteorological data', C: 'a RINEX clock file' };

const printable = (text: string): string => text.trim().replace(/\p{Cc}/gu, '?');

function identifyRinex(line: string, simulated: boolean): Identity {
  const version = printable(line.slice(0, 20));
  const type = printable(line.slice(20, 40)).toUpperCase();
  if (type.startsWith('O')) return { kind: 'observations', version, simulated };
  if (/^[NGHEJL]/.test(type)) return { kind: 'navigation', version, simulated };
  const description = RINEX_NOT_READ[type[0]];
  if (description) return { kind: undefined, description: `${description}, which slipscope does not use` };
  return { kind: undefined, description: `RINEX of unknown type '${type}'`, damaged: true };
}

export function identify(head: Uint8Array): Identity {
  const text = Buffer.from(expandTabs(head)).toString('latin1');
  const lines = text.replace(/^\s*[\r\n]/, '').split(/\r\n?|\n/, 4);
  const known = (kind: Kind, version: string): Identity => ({ kind, version: printable(version), simulated: false });
  const simulated = /^slipscope simulator .*PGM \/ RUN BY/m.test(text);
  const rinexLine = lines.find((line) => /^.{40,}RINEX VERSION \/ TYPE/.test(line));
  if (/^.{40,}CRINEX VERS/.test(lines[0])) {
    return { kind: 'observations', version: printable(rinexLine?.slice(0, 20) ?? ''), simulated };
  }
  if (rinexLine) return identifyRinex(rinexLine, simulated);
  if (/^.{40,}IONEX VERSION/.test(lines[0])) return known('ionex', lines[0].slice(0, 20));
  if (/^#[a-d ][PV ]\d{4} [ \d]\d /.test(lines[0])) return known('sp3', lines[0][1].trim() || 'a');
  if (lines[0].startsWith('%=BIA')) return known('bias-sinex', lines[0].slice(5, 10));
  if (lines[0].startsWith('%=SNX') && text.includes('SATELLITE/IDENTIFIER')) {
    return known('satellite-metadata', lines[0].slice(5, 10));
  }
  if (looksLikeIgrf(text)) return known('igrf', '');
  if (looksLikeCcir(text)) return known('ccir', '');
  if (looksLikeModip(text)) return known('modip', '');
  if (looksLikeCodeDcb(text.slice(0, 4096))) return known('code-dcb', '');
  if (/^.{60}(END OF HEADER|# \/ TYPES OF OBSERV|SYS \/ # \/ OBS TYPES)|^> \d{4} [ \d]\d [ \d]\d /m.test(text)) {
    return { kind: undefined, description: 'RINEX that has lost its first line, RINEX VERSION / TYPE', damaged: true };
  }
  const log = findProtocol(head);
  if (log) return known(log.hasObservations ? 'observations' : 'navigation', log.protocol);
  // Tabs may part a CSV's columns, so they stay.
  const format = findFormat(Buffer.from(head).toString('latin1'));
  if (format) return { kind: format.kind, version: format.name, simulated: text.includes(SIMULATED_MARK) };
  const description = OTHER_FILES.find(([pattern]) => pattern.test(text))?.[1];
  return { kind: undefined, description: description ?? 'text of no known format' };
}
