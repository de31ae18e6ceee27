/** A station-day's observations for TEC, read from the lake with the look angles and slips that ingest found. */
import { longestGapS } from '../../gnss/jumps/phases.js';
import { systemOf, type SystemLetter } from '../../gnss/systems.js';
import type { Lake } from '../../ingest/lake/lake.js';
import { readRows, scanNumbers } from '../../ingest/lake/parquet.js';
import { groupBy, plainParquet } from '../../ingest/lake/products.js';
import { readSatellites } from '../../ingest/lake/satellite-tables.js';
import type { StationDayState } from '../../ingest/lake/state.js';
import { sum } from '../statistics/summaries.js';
import { Mark, type Observed } from './arcs.js';
import { firstFrom } from './rays.js';
import { listRuns, scanRuns, type Run } from './runs.js';
import { chooseSignals, type Choice, type Mode, type SignalCount } from './signal-choice.js';

export interface Reading {
  mode: Mode;
  systems: SystemLetter[];
  minElevationDeg: number;
}

type Signal = SignalCount & { mask: number };
type Table = (name: 'observations' | 'epochs' | 'tracking' | 'signals') => string;

/** Faster data is thinned to this; slips between the samples still count. */
const SAMPLE_S = 30;

type SignalRun = Run & { signal: string; codes: number };

async function chooseLinks(table: Table, runs: SignalRun[], { mode, systems }: Reading): Promise<Choice<Signal>[][]> {
  const signals = await readRows<Signal>(`
    SELECT satellite, signal, frequency_hz::DOUBLE AS "frequencyHz", mask::DOUBLE AS mask, phases::DOUBLE AS phases
    FROM ${table('signals')} ORDER BY satellite, signal`);
  const runsOf = groupBy(runs, ({ satellite, signal }) => satellite + signal);
  for (const each of signals)
    each.codes = sum((runsOf.get(each.satellite + each.signal) ?? []).map(({ codes }) => codes));
  const wanted = signals.filter(({ satellite }) => systems.includes(systemOf(satellite)));
  const bySatellite = [...groupBy(wanted, ({ satellite }) => satellite).values()];
  return bySatellite.map((own) => chooseSignals(own, mode)).filter((link) => link.length > 0);
}

/** The first epoch of each `SAMPLE_S`: its nominal time, and its stamp as the other tables have it. */
async function keptEpochs(table: Table, range: string): Promise<{ gpsS: Float64Array; stampsUs: Float64Array }> {
  const [gpsS, stampsUs]: number[][] = [[], []];
  const from = `(SELECT * FROM ${table('epochs')} WHERE ${range} ORDER BY nominal_time)`;
  await scanNumbers(['epoch_us(nominal_time) / 1e6', 'epoch_us(time)'], from, ([nominal, stamp], rows) => {
    for (let row = 0; row < rows; row++) {
      if (Math.floor(nominal[row] / SAMPLE_S) === Math.floor(gpsS[gpsS.length - 1] / SAMPLE_S)) continue;
      gpsS.push(nominal[row]);
      stampsUs.push(stamp[row]);
    }
  });
  return { gpsS: Float64Array.from(gpsS), stampsUs: Float64Array.from(stampsUs) };
}

/** Finds the first kept epoch at or after a stamp; rows mostly come in time order. */
function epochFinder(stampsUs: Float64Array): (stampUs: number) => number {
  let last = 0;
  return (stampUs) => (last = stampsUs[last + 1] === stampUs ? last + 1 : firstFrom(stampsUs, stampUs));
}

/** `spanGpsS` is half-open. Samples under the mask or without an orbit have no phase. */
export async function readObserved(
  lake: Lake,
  state: StationDayState,
  reading: Reading,
  spanGpsS: [from: number, to: number],
): Promise<Observed[]> {
  const table: Table = (name) => plainParquet([lake.stationDayFile(name, state)]);
  const runs = await listRuns<SignalRun>(
    table('observations'),
    'satellite, signal, inferred, count(code)::INTEGER AS codes',
  );
  const links = await chooseLinks(table, runs, reading);
  if (links.length === 0) return [];
  const [from, to] = spanGpsS.map((gpsS) => `make_timestamp(${Math.round(gpsS * 1e6)})`);
  const range = `time >= ${from} - INTERVAL 1 SECOND AND time < ${to}`;
  const isWhole = spanGpsS[0] <= state.firstGpsS && state.lastGpsS < spanGpsS[1];
  const within = (name: Parameters<Table>[0]): string =>
    isWhole ? table(name) : `(SELECT *, file_row_number FROM ${table(name)} WHERE ${range})`;
  const { gpsS, stampsUs } = await keptEpochs(table, range);
  const vehicles = await readSatellites(lake);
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

  const epochOf = epochFinder(stampsUs);
  const placeOf = new Map(observed.map(({ satellite }, at) => [satellite, at]));
  // Jumps are found with two frequencies, which a single-frequency result must not lean on.
  const tracked = ['epoch_us(time)', 'azimuth', 'elevation', 'flag_bits', reading.mode === 'dual' ? 'jump_bits' : '0'];
  const passes = await listRuns(table('tracking'), 'satellite');
  await scanRuns(
    within('tracking'),
    passes,
    tracked,
    ({ satellite }, [stamp, azimuth, elevation, flags, jumps], start, end) => {
      const at = placeOf.get(satellite);
      if (at === undefined) return;
      const { marks, azimuthDeg, elevationDeg } = observed[at];
      const mask = links[at].reduce((bits, { phase }) => bits | phase.mask, 0);
      for (let row = start; row < end; row++) {
        const epoch = epochOf(stamp[row]);
        if (flags[row] & mask) marks[epoch] |= Mark.Flagged;
        if (jumps[row] & mask) marks[epoch] |= Mark.Slipped;
        if (stampsUs[epoch] !== stamp[row]) continue;
        azimuthDeg[epoch] = azimuth[row];
        elevationDeg[epoch] = elevation[row];
      }
    },
  );

  const values = ['epoch_us(time)', 'code', 'phase'];
  await scanRuns(within('observations'), runs, values, ({ satellite, signal }, [stamp, code, phase], start, end) => {
    const at = placeOf.get(satellite);
    if (at === undefined) return;
    const { carriers, elevationDeg } = observed[at];
    const codeM = carriers.find((_, n) => links[at][n].code.signal === signal)?.codeM;
    const phaseCycles = carriers.find((_, n) => links[at][n].phase.signal === signal)?.phaseCycles;
    if (!codeM && !phaseCycles) return;
    for (let row = start; row < end; row++) {
      const epoch = epochOf(stamp[row]);
      if (stampsUs[epoch] !== stamp[row] || !(elevationDeg[epoch] >= reading.minElevationDeg)) continue;
      if (codeM) codeM[epoch] = code[row];
      if (phaseCycles) phaseCycles[epoch] = phase[row];
    }
  });
  return observed;
}
