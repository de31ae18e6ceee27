/** A station-day's observations for TEC, read from the lake with the look angles and slips that ingest found. */
import { longestGapS } from '../../gnss/jumps/phases.js';
import { systemOf, type SystemLetter } from '../../gnss/systems.js';
import { literal } from '../../ingest/lake/database.js';
import type { Lake } from '../../ingest/lake/lake.js';
import { readRows, scanNumbers } from '../../ingest/lake/parquet.js';
import { groupBy, plainParquet } from '../../ingest/lake/products.js';
import { exactValueSql } from '../../ingest/lake/recorded.js';
import { readSatellites } from '../../ingest/lake/satellite-tables.js';
import type { StationDayState } from '../../ingest/lake/state.js';
import { Mark, type Observed } from './arcs.js';
import { firstFrom } from './rays.js';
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

async function chooseLinks(table: Table, { mode, systems }: Reading): Promise<Choice<Signal>[][]> {
  const signals = await readRows<Signal>(`
    SELECT satellite, signal, frequency_hz::DOUBLE AS "frequencyHz", mask::DOUBLE AS mask, phases::DOUBLE AS phases, codes
    FROM ${table('signals')}
    JOIN (SELECT satellite, signal, count(code)::DOUBLE AS codes FROM ${table('observations')} GROUP BY ALL)
      USING (satellite, signal)
    ORDER BY satellite, signal`);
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

/** A column's place in `texts`; null for any other text. */
const placeSql = (column: string, texts: string[]): string =>
  `enum_code(TRY_CAST(${column} AS ENUM(${texts.map(literal).join(', ')})))`;

/** `spanGpsS` is half-open. Samples under the mask or without an orbit have no phase. */
export async function readObserved(
  lake: Lake,
  state: StationDayState,
  reading: Reading,
  spanGpsS: [from: number, to: number],
): Promise<Observed[]> {
  const table: Table = (name) => plainParquet([lake.stationDayFile(name, state)]);
  const links = await chooseLinks(table, reading);
  if (links.length === 0) return [];
  const [from, to] = spanGpsS.map((gpsS) => `make_timestamp(${Math.round(gpsS * 1e6)})`);
  const range = `time >= ${from} - INTERVAL 1 SECOND AND time < ${to}`;
  const within = (name: Parameters<Table>[0]): string => `(SELECT * FROM ${table(name)} WHERE ${range})`;
  const { gpsS, stampsUs } = await keptEpochs(table, range);
  const vehicles = await readSatellites(lake);
  const missing = (): Float64Array => new Float64Array(gpsS.length).fill(NaN);
  const observed = links.map((link): Observed => {
    const { satellite } = link[0].phase;
    return {
      satellite,
      signals: link.map(({ code }) => `C${code.signal}`).join('-'),
      biasSet: state.day,
      hasCodeVariation: vehicles.vehicle(satellite, state.day)?.generation === 'BeiDou-2',
      ...{ gpsS, azimuthDeg: missing(), elevationDeg: missing(), marks: new Uint8Array(gpsS.length) },
      carriers: link.map(({ phase: { frequencyHz } }) => ({ frequencyHz, codeM: missing(), phaseCycles: missing() })),
      longestGapS: longestGapS(state.intervalS ?? SAMPLE_S),
    };
  });

  const epochOf = epochFinder(stampsUs);
  const satellites = observed.map(({ satellite }) => satellite);
  const keys = [placeSql('satellite', satellites), 'epoch_us(time)'];
  const masks = links.map((link) => link.reduce((bits, { phase }) => bits | phase.mask, 0));
  // Jumps are found with two frequencies, which a single-frequency result must not lean on.
  const tracked = [...keys, 'azimuth', 'elevation', 'flag_bits', reading.mode === 'dual' ? 'jump_bits' : '0'];
  await scanNumbers(tracked, within('tracking'), ([link, stamp, azimuth, elevation, flags, jumps], rows) => {
    for (let row = 0; row < rows; row++) {
      if (Number.isNaN(link[row])) continue;
      const { marks, azimuthDeg, elevationDeg } = observed[link[row]];
      const epoch = epochOf(stamp[row]);
      if (flags[row] & masks[link[row]]) marks[epoch] |= Mark.Flagged;
      if (jumps[row] & masks[link[row]]) marks[epoch] |= Mark.Slipped;
      if (stampsUs[epoch] !== stamp[row]) continue;
      azimuthDeg[epoch] = azimuth[row];
      elevationDeg[epoch] = elevation[row];
    }
  });

  const names = [...new Set(links.flat().flatMap(({ phase, code }) => [phase.signal, code.signal]))];
  const targets = (kind: 'code' | 'phase', column: 'codeM' | 'phaseCycles'): (Float64Array | undefined)[][] =>
    links.map((link, at) =>
      names.map((name) => observed[at].carriers[link.findIndex((choice) => choice[kind].signal === name)]?.[column]),
    );
  const [codes, phases] = [targets('code', 'codeM'), targets('phase', 'phaseCycles')];
  const values = [...keys, placeSql('signal', names), exactValueSql('code'), exactValueSql('phase')];
  await scanNumbers(values, within('observations'), ([link, stamp, signal, code, phase], rows) => {
    for (let row = 0; row < rows; row++) {
      if (Number.isNaN(link[row] + signal[row])) continue;
      const codeM = codes[link[row]][signal[row]];
      const phaseCycles = phases[link[row]][signal[row]];
      if (!codeM && !phaseCycles) continue;
      const epoch = epochOf(stamp[row]);
      if (stampsUs[epoch] !== stamp[row]) continue;
      if (!(observed[link[row]].elevationDeg[epoch] >= reading.minElevationDeg)) continue;
      if (codeM) codeM[epoch] = code[row];
      if (phaseCycles) phaseCycles[epoch] = phase[row];
    }
  });
  return observed;
}
