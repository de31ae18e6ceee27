/** Small orbit, map and bias files written for the tests, and access to real ones. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { Warnings } from '../../src/base/problems.js';

/** A real file's bytes, unpacked by programs other than ours. */
export function unpacked(path) {
  const options = { maxBuffer: 2 ** 28 };
  if (path.endsWith('.zip')) return execFileSync('unzip', ['-p', path, unzipList(path)[0]], options);
  return /\.(gz|Z)$/.test(path) ? execFileSync('gzip', ['-dc', path], options) : readFileSync(path);
}

const unzipList = (path) => execFileSync('unzip', ['-Z1', path], { encoding: 'utf8' }).split('\n');

/** Runs a reader on bytes, Latin-1 text or lines. */
export function readWith(reader, input) {
  const text = Array.isArray(input) ? `${input.join('\n')}\n` : input;
  const warnings = new Warnings();
  const result = reader(typeof text === 'string' ? Buffer.from(text, 'latin1') : text, warnings);
  return { result, warnings: warnings.list() };
}

export const timeS = (text) => Date.parse(`${text}Z`) / 1000;
export const labelled = (text, label) => text.padEnd(60) + label;

/** A 19-column navigation field; null leaves it blank. */
const field = (value) =>
  (value === null ? '' : value.toExponential(12).replace(/e([+-])(\d)$/, 'e$10$2')).toUpperCase().padStart(19);

export const navigationHeader = (version, type = 'N', system = 'M') => [
  labelled(version.padStart(9).padEnd(20) + type.padEnd(20) + system, 'RINEX VERSION / TYPE'),
  labelled('a remark', 'COMMENT'),
  labelled('', 'END OF HEADER'),
];

/** `start` is the satellite and the epoch as the file spells them. */
export const navigationRecord = (start, [first, ...rows]) => [
  start + first.map(field).join(''),
  ...rows.map((row) => ' '.repeat(start.length - 19) + row.map(field).join('')),
];

export const keplerRows = (toeS = 266_400) => [
  [1.5e-4, -2.5e-12, 1e-20],
  [17, -31.25, 4.5e-9, 1.25],
  [-1.5e-6, 0.0125, 8.5e-6, 5153.5],
  [toeS, 3.5e-8, -2.25, -6.5e-8],
  [0.96, 212.5, 0.75, -8.25e-9],
  [2.5e-10, 1, 2296, 0],
  [2, 0, -5e-9, 17],
  [259_218, 4],
];

export const stateRows = (channel = -4) => [
  [2.5e-5, 9e-13, 259_200],
  [11_000.5, -1.25, 2e-9, 0],
  [-9000.25, 2.5, -1e-9, channel],
  [21_000.125, 1.75, 3e-9, 0],
];

export const sp3Position = (satellite, ...values) =>
  `P${satellite}${values.map((value) => value.toFixed(6).padStart(14)).join('')}`;

export const sp3Epoch = (minute) => `*  2024  1 10  0 ${String(minute).padStart(2)}  0.00000000`;

export const sp3File = (body, timeSystem = 'GPS') => [
  `#dP2024  1 10  0  0  0.00000000 ${String(body.filter((line) => line[0] === '*').length).padStart(7)} ORBIT IGS20 FIT TEST`,
  '## 2296 259200.00000000   900.00000000 60319 0.0000000000000',
  `%c M  cc ${timeSystem} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc`,
  '%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc',
  '/* a remark',
  ...body,
  'EOF',
];

const columns = (width, values) => values.map((value) => String(value).padStart(width)).join('');

/** Two latitudes by three longitudes. */
export const ionexMap = (kind, hour, rows, extra = []) => [
  labelled('     1', `START OF ${kind} MAP`),
  labelled(columns(6, [2024, 1, 10, hour, 0, 0]), 'EPOCH OF CURRENT MAP'),
  ...extra,
  ...['10.0', '5.0'].flatMap((latitude, row) => [
    labelled(`  ${columns(6, [latitude, '-180.0', '180.0', '180.0', '450.0'])}`, 'LAT/LON1/LON2/DLON/H'),
    columns(5, rows[row]),
  ]),
  labelled('     1', `END OF ${kind} MAP`),
];

export const ionexFile = (maps, extra = []) => [
  labelled('     1.0            IONOSPHERE MAPS     GPS', 'IONEX VERSION / TYPE'),
  labelled('WRITER              TEST', 'PGM / RUN BY / DATE'),
  labelled('a remark', 'COMMENT'),
  labelled(columns(6, [2024, 1, 10, 1, 0, 0]), 'EPOCH OF FIRST MAP'),
  labelled(columns(6, [2024, 1, 10, 23, 0, 0]), 'EPOCH OF LAST MAP'),
  labelled('    10.0   5.0  -5.0', 'LAT1 / LAT2 / DLAT'),
  labelled('  -180.0 180.0 180.0', 'LON1 / LON2 / DLON'),
  ...extra,
  labelled('', 'END OF HEADER'),
  ...maps.flat(),
  labelled('', 'END OF FILE'),
];

/** `names` fills the columns from the kind to the second observable. */
export const sinexLine = (names, value, sigma, unit = 'ns', span = '2024:010:00000 2024:011:00000') =>
  ` ${names.padEnd(33)} ${span} ${unit.padEnd(4)} ${value.padStart(21)} ${sigma.padStart(11)}`;

export const sinexFile = (body, timeSystem = 'G') => [
  '%=BIA 1.00 TST 2024:012:00000 IGS 2024:010:00000 2024:011:00000 R 00000001',
  '* a remark',
  '+BIAS/DESCRIPTION',
  ` TIME_SYSTEM                             ${timeSystem}`,
  '-BIAS/DESCRIPTION',
  '+BIAS/SOLUTION',
  ...body,
  '-BIAS/SOLUTION',
  '%=ENDBIA',
];

export const dcbFile = (title = "CODE'S MONTHLY SOLUTION, YEAR 2023, MONTH 12") => [
  title,
  'a remark',
  'DIFFERENTIAL (P1-C1) CODE BIASES FOR SATELLITES AND RECEIVERS:',
  '',
  'PRN / STATION NAME        VALUE (NS)  RMS (NS)',
  '***   ****************    *****.***   *****.***',
  'G07                          -1.250       0.015',
  'R     abcd 12345M001         12.375       0.125',
];

export const METADATA_FILE = `%=SNX 2.02 TST 24:010:00000 TST 00:000:00000 00:000:00000 C 00000 0
+SATELLITE/IDENTIFIER
* a comment
 R901 2020-001A 99901 GLO-K2          made up
-SATELLITE/IDENTIFIER
+SATELLITE/PRN
 R901 2020:001:50000 2021:001:00000 R25
 R901 2021:001:00000 0000:000:00000 R26
-SATELLITE/PRN
+SATELLITE/FREQUENCY_CHANNEL
 R901 2020:001:00000 0000:000:00000  -6
-SATELLITE/FREQUENCY_CHANNEL
%ENDSNX
`;
