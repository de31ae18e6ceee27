/** SP3 precise orbits, versions a to d. Velocities, accuracies and correlations are passed over. */
import { expected, FormatError, type Warnings } from '../../base/problems.js';
import type { PreciseTrack } from '../../gnss/orbits/ephemeris.js';
import { isSystemLetter, satelliteName } from '../../gnss/systems.js';
import { GPS_MINUS_BDT_S, secondsOfDate, utcToGpsS } from '../../gnss/time.js';
import type { Lines } from './lines.js';
import { nothingUsable, numbers, openLines, wholeField } from './product-lines.js';

const FIRST_LINE = "an SP3 header such as '#dP2025'";
const TAI_MINUS_GPS_S = 19;
const NO_CLOCK_US = 999_999;
const FIELD_WIDTH = 14;
const MANOEUVRE_COLUMN = 78;
const PASSED_OVER = /^(##|\+|%[cfi]|\/\*|V|EP|EV)/;

const same = (timeS: number): number => timeS;

/** Versions a and b leave the placeholder `ccc` and are in GPS time. */
const TO_GPS_S = new Map<string, (timeS: number) => number>([
  ...['GPS', 'GAL', 'QZS', 'IRN', 'ccc', ''].map((name) => [name, same] as const),
  ['BDT', (bdtS) => bdtS + GPS_MINUS_BDT_S],
  ['TAI', (taiS) => taiS - TAI_MINUS_GPS_S],
  ['UTC', utcToGpsS],
  // As in RINEX, GLO is UTC(SU) without Moscow's three hours.
  ['GLO', utcToGpsS],
]);

type Columns = Record<Exclude<keyof PreciseTrack, 'satellite'>, number[]>;

function readTimeSystem(lines: Lines): (timeS: number) => number {
  const toGpsS = TO_GPS_S.get(lines.text(9, 3));
  if (toGpsS) return toGpsS;
  throw new FormatError(expected('GPS, GLO, GAL, BDT, QZS, IRN, TAI or UTC time', lines.text(9, 3)), lines.number);
}

function readEpochS(lines: Lines): number {
  const parts = numbers(lines, 1);
  if (parts.length !== 6 || !parts.slice(0, 5).every(Number.isInteger)) return NaN;
  const [year, month, day, hour, minute, second] = parts;
  return secondsOfDate(year, month, day, hour, minute, second);
}

/** Adds a P line to its track. Returns false if the satellite already has this epoch or a later one. */
function readPosition(lines: Lines, gpsS: number, tracks: Map<string, Columns>, warnings: Warnings): boolean {
  const warn = (what: string, found: string, outcome: string): true => {
    warnings.add(`${expected(what, found)}; ${outcome}`, lines.number);
    return true;
  };
  const system = lines.text(1, 1) || 'G';
  const number = lines.integer(2, 2);
  if (system === 'L') return true;
  if (!isSystemLetter(system) || !(number > 0)) return warn('a satellite', lines.raw(1, 3), 'line skipped');

  const kilometres = [4, 18, 32].map((column) => wholeField(lines, column, FIELD_WIDTH));
  if (kilometres.some(Number.isNaN)) return warn('three coordinates of 14 columns', lines.text(4, 42), 'line skipped');
  const clockUs = wholeField(lines, 46, FIELD_WIDTH);
  if (Number.isNaN(clockUs) && lines.text(46, FIELD_WIDTH) !== '') {
    warn('a clock of 14 columns', lines.text(46, FIELD_WIDTH), 'clock left out');
  }
  // Zeros mean no position. Leaving out the epoch after a manoeuvre keeps interpolation from running across it.
  const isAbsent = kilometres.every((value) => value === 0) || kilometres.some((value) => Math.abs(value) >= 999_999);
  if (isAbsent || lines.raw(MANOEUVRE_COLUMN, 1) === 'M') return true;

  const satellite = satelliteName(system, number);
  let track = tracks.get(satellite);
  if (!track) tracks.set(satellite, (track = { gpsS: [], xM: [], yM: [], zM: [], clockS: [] }));
  if (gpsS <= track.gpsS[track.gpsS.length - 1]) return false;
  track.gpsS.push(gpsS);
  track.xM.push(kilometres[0] * 1000);
  track.yM.push(kilometres[1] * 1000);
  track.zM.push(kilometres[2] * 1000);
  track.clockS.push(Math.abs(clockUs) < NO_CLOCK_US ? clockUs / 1e6 : NaN);
  return true;
}

/** One track for each navigation satellite; low orbiters are left out. */
export function readSp3(bytes: Uint8Array, warnings: Warnings): PreciseTrack[] {
  const lines = openLines(bytes, FIRST_LINE, warnings);
  if (!/^#[a-d ][PV ]/i.test(lines.raw(0, 3))) throw new FormatError(expected(FIRST_LINE, lines.text()), lines.number);
  const header = { line: lines.number, epochs: lines.integer(32, 7) };

  const tracks = new Map<string, Columns>();
  let toGpsS: ((timeS: number) => number) | undefined;
  let gpsS = NaN;
  let epochs = 0;
  while (lines.next()) {
    const mark = lines.raw(0, 1);
    if (mark === 'P') {
      if (Number.isNaN(gpsS) || readPosition(lines, gpsS, tracks, warnings)) continue;
      // An epoch line may have been lost, and then the following positions would get the wrong time.
      warnings.add(
        `${expected('a later epoch for this satellite', lines.text(0, 4))}; rest of epoch skipped`,
        lines.number,
      );
      gpsS = NaN;
    } else if (mark === '*') {
      epochs++;
      gpsS = (toGpsS ?? same)(readEpochS(lines));
      if (Number.isNaN(gpsS)) warnings.add(`${expected('a date and time', lines.text())}; epoch skipped`, lines.number);
    } else if (!toGpsS && lines.raw(0, 2) === '%c') {
      toGpsS = readTimeSystem(lines);
    } else if (lines.length > 0 && lines.text() !== 'EOF' && !PASSED_OVER.test(lines.raw(0, 2))) {
      warnings.add(`${expected('an SP3 record', lines.text())}; skipped up to the next epoch`, lines.number);
      gpsS = NaN;
    }
  }
  if (epochs !== header.epochs) {
    warnings.add(expected(`${header.epochs} epochs as the header says`, String(epochs)), header.line);
  }
  if (tracks.size === 0) throw nothingUsable('position of a navigation satellite', warnings);
  return [...tracks].map(([satellite, track]) => ({
    satellite,
    gpsS: Float64Array.from(track.gpsS),
    xM: Float64Array.from(track.xM),
    yM: Float64Array.from(track.yM),
    zM: Float64Array.from(track.zM),
    clockS: Float64Array.from(track.clockS),
  }));
}
