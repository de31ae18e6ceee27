/** A station-day's observations for TEC, read from the lake with the look angles and slips that ingest found. */
import { groupBy } from '../../base/collections.js';
import { longestGapS } from '../../gnss/jumps/phases.js';
import { countPresent } from '../../gnss/observations/track.js';
import { systemOf, type SystemLetter } from '../../gnss/systems.js';
import { Mark, type Observed } from '../../gnss/tec/arcs.js';
import { firstFrom } from '../../gnss/tec/rays.js';
import { chooseSignals, type Choice, type Mode, type SignalCount } from '../../gnss/tec/signal-choice.js';
import type { Lake } from '../../lake/lake.js';
import { readGroups } from '../../lake/parquet/read/file.js';
import { readRuns, textAt, type RunPart } from '../../lake/parquet/read/runs.js';
import { readSatellites } from '../../lake/products/satellites.js';
import type { Reversal, StationDayState } from '../../lake/state.js';

export interface Reading {
  mode: Mode;
  systems: SystemLetter[];
  minElevationDeg: number;
}

type Signal = SignalCount & { mask: number };
type PathOf = (table: 'observations' | 'epochs' | 'tracking' | 'signals') => string;

/** Faster data is thinned to this; slips between the samples still count. */
const SAMPLE_S = 30;

function readSignals(pathOf: PathOf): Signal[] {
  const signals = new Map<string, Signal>();
  for (const group of readGroups(pathOf('signals'), 'signals')) {
    for (let row = 0; row < group.length; row++) {
      const [satellite, signal] = [textAt(group, 'satellite', row), textAt(group, 'signal', row)];
      const [frequencyHz, mask, phases] = ['frequency_hz', 'mask', 'phases'].map((name) => group.column(name)[row]);
      signals.set(satellite + signal, { satellite, signal, frequencyHz, mask, phases, codes: 0 });
    }
  }
  for (const part of readRuns(pathOf('observations'), 'observations', ['satellite', 'signal'])) {
    const signal = signals.get(part.text('satellite') + part.text('signal'));
    if (signal) signal.codes += countPresent(part.group.column('code').subarray(part.start, part.end));
  }
  return [...signals.keys()].sort().map((key) => signals.get(key)!);
}

function chooseLinks(pathOf: PathOf, { mode, systems }: Reading): Choice<Signal>[][] {
  const wanted = readSignals(pathOf).filter(({ satellite }) => systems.includes(systemOf(satellite)));
  const bySatellite = [...groupBy(wanted, ({ satellite }) => satellite).values()];
  return bySatellite.map((own) => chooseSignals(own, mode)).filter((link) => link.length > 0);
}

/** The first epoch of each `SAMPLE_S`: its nominal time, and its stamp as the other tables have it. */
function keptEpochs(path: string, [fromGpsS, toGpsS]: number[]): { gpsS: Float64Array; stampsUs: Float64Array } {
  const [gpsS, stampsUs]: number[][] = [[], []];
  for (const group of readGroups(path, 'epochs')) {
    const [nominalUs, stampUs] = [group.column('nominal_time'), group.column('time')];
    for (let row = 0; row < group.length; row++) {
      const nominalS = nominalUs[row] / 1e6;
      if (nominalS < fromGpsS || nominalS >= toGpsS) continue;
      if (Math.floor(nominalS / SAMPLE_S) === Math.floor(gpsS[gpsS.length - 1] / SAMPLE_S)) continue;
      gpsS.push(nominalS);
      stampsUs.push(stampUs[row]);
    }
  }
  return { gpsS: Float64Array.from(gpsS), stampsUs: Float64Array.from(stampsUs) };
}

/** The first kept epoch at or after a stamp, given that of the row before. */
function epochAt(stampsUs: Float64Array, stampUs: number, last: number): number {
  return stampsUs[last + 1] === stampUs ? last + 1 : firstFrom(stampsUs, stampUs);
}

function takeTracking(part: RunPart, to: Observed, stampsUs: Float64Array, flagMask: number, jumpMask: number): void {
  const names = ['time', 'azimuth', 'elevation', 'flag_bits', 'jump_bits'];
  const [stampUs, azimuth, elevation, flags, jumps] = names.map((name) => part.group.column(name));
  for (let row = part.start, epoch = 0; row < part.end; row++) {
    epoch = epochAt(stampsUs, stampUs[row], epoch);
    if (stampUs[row] < stampsUs[0] || epoch === stampsUs.length) continue;
    if (flags[row] & flagMask) to.marks[epoch] |= Mark.Flagged;
    if (jumps[row] & jumpMask) to.marks[epoch] |= Mark.Slipped;
    if (stampsUs[epoch] !== stampUs[row]) continue;
    to.azimuthDeg[epoch] = azimuth[row];
    to.elevationDeg[epoch] = elevation[row];
  }
}

interface Visibility {
  stampsUs: Float64Array;
  elevationDeg: Float64Array;
  minElevationDeg: number;
}

function isWithin(reversals: Reversal[], hash: string, stampUs: number): boolean {
  return reversals.some(({ source, firstUs, lastUs }) => source === hash && firstUs <= stampUs && stampUs <= lastUs);
}

/** Values within `reversedIn` change sign. */
function takeValues(
  part: RunPart,
  name: 'code' | 'phase',
  to: Float64Array,
  seen: Visibility,
  reversedIn?: Reversal[],
): void {
  const { group, start, end } = part;
  const { stampsUs, elevationDeg, minElevationDeg } = seen;
  const [stampUs, values] = [group.column('time'), group.column(name)];
  for (let row = start, epoch = 0; row < end; row++) {
    epoch = epochAt(stampsUs, stampUs[row], epoch);
    if (stampsUs[epoch] !== stampUs[row] || !(elevationDeg[epoch] >= minElevationDeg)) continue;
    to[epoch] =
      reversedIn && isWithin(reversedIn, textAt(group, 'source', row), stampUs[row]) ? -values[row] : values[row];
  }
}

/** `spanGpsS` is half-open. Samples under the mask or without an orbit have no phase. */
export function readObserved(
  lake: Lake,
  state: StationDayState,
  reading: Reading,
  spanGpsS: [from: number, to: number],
): Observed[] {
  const pathOf: PathOf = (table) => lake.stationDayFile(table, state);
  const links = chooseLinks(pathOf, reading);
  if (links.length === 0) return [];
  const { gpsS, stampsUs } = keptEpochs(pathOf('epochs'), spanGpsS);
  const vehicles = readSatellites(lake);
  // One allocation: hundreds of small ones keep the garbage collector busy.
  const space = new Float64Array(2 * (links.length + links.flat().length) * gpsS.length).fill(NaN);
  let used = 0;
  const missing = (): Float64Array => space.subarray(used, (used += gpsS.length));
  const observed = links.map((link): Observed => {
    const { satellite } = link[0].phase;
    return {
      satellite,
      signals: link.map(({ code }) => `C${code.signal}`).join('-'),
      biasSet: state.day,
      hasCodeVariation:
        systemOf(satellite) === 'C' && vehicles.vehicle(satellite, state.day)?.generation === 'BeiDou-2',
      ...{ gpsS, azimuthDeg: missing(), elevationDeg: missing(), marks: new Uint8Array(gpsS.length) },
      carriers: link.map(({ phase: { frequencyHz } }) => ({ frequencyHz, codeM: missing(), phaseCycles: missing() })),
      longestGapS: longestGapS(state.intervalS ?? SAMPLE_S),
    };
  });

  const placeOf = new Map(observed.map(({ satellite }, at) => [satellite, at]));
  for (const part of readRuns(pathOf('tracking'), 'tracking', ['satellite'])) {
    const at = placeOf.get(part.text('satellite'));
    if (at === undefined) continue;
    const mask = links[at].reduce((bits, { phase }) => bits | phase.mask, 0);
    // Jumps are found with two frequencies, which a single-frequency result must not lean on.
    takeTracking(part, observed[at], stampsUs, mask, reading.mode === 'dual' ? mask : 0);
  }
  for (const part of readRuns(pathOf('observations'), 'observations', ['satellite', 'signal'])) {
    const [at, signal] = [placeOf.get(part.text('satellite')), part.text('signal')];
    if (at === undefined) continue;
    const { carriers, elevationDeg } = observed[at];
    const reversedIn = state.reversedPhases?.[observed[at].satellite + signal];
    const seen = { stampsUs, elevationDeg, minElevationDeg: reading.minElevationDeg };
    for (const [n, { code, phase }] of links[at].entries()) {
      if (code.signal === signal) takeValues(part, 'code', carriers[n].codeM, seen);
      if (phase.signal === signal) takeValues(part, 'phase', carriers[n].phaseCycles, seen, reversedIn);
    }
  }
  return observed;
}
