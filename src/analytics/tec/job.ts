/** A station-day's TEC, from the lake to the stored tables. Runs on the pool. */
import { DELAY_M_HZ2_PER_TECU } from '../../gnss/combinations.js';
import { toGeodetic } from '../../gnss/geodesy.js';
import { piercePoint, type Place } from '../../gnss/pierce.js';
import { SPEED_OF_LIGHT_M_S } from '../../gnss/signals.js';
import { cutArcs, type Arc, type Observed } from '../../gnss/tec/arcs.js';
import { splitBiases } from '../../gnss/tec/datum.js';
import { estimateTec, MIN_SPAN_S, type TecSolution } from '../../gnss/tec/estimate.js';
import { HOUR_S, RECIPES, type Method } from '../../gnss/tec/recipes.js';
import type { Vertical } from '../../gnss/tec/vertical.js';
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import { Lake } from '../../lake/lake.js';
import { writeColumns, writeRows, type Batch } from '../../lake/parquet.js';
import { countWithoutOrbit, type StationDayState } from '../../lake/state.js';
import type { StoredTask } from '../engine/stored-task.js';
import { readObserved, type Reading } from './read-day.js';
import { TEC_TABLES } from './tables.js';

export interface TecSettings extends Reading {
  method: Method;
  clockDrift: boolean;
  /** Between output times, which start at midnight. */
  stepS: number;
}

/** A window reaches an hour into the next day, and a further hour steadies those arcs' constants. */
const EDGE_S = 2 * HOUR_S;

interface DaySolution {
  observed: Observed[];
  arcs: Arc[];
  solution?: TecSolution;
  station?: Place;
}

function solveDay({ lake, state, others, settings }: StoredTask<TecSettings>): DaySolution {
  if (!state.position || countWithoutOrbit(state) === state.records) return { observed: [], arcs: [] };
  const { method, mode, clockDrift, stepS } = settings;
  const startGpsS = state.day * SECONDS_PER_DAY;
  const span: [number, number] = [startGpsS - EDGE_S, startGpsS + SECONDS_PER_DAY + EDGE_S];
  const read = (each: StationDayState): Observed[] =>
    readObserved(Lake.open(lake), each, settings, span).filter(
      // On one frequency, code that varies with elevation passes for TEC.
      ({ hasCodeVariation }) => mode === 'dual' || !hasCodeVariation,
    );
  const observed = read(state);
  const arcs = observed.flatMap(cutArcs);
  if (arcs.length === 0) return { observed, arcs };
  const edges = others.flatMap(read).flatMap(cutArcs);
  const station = toGeodetic(state.position.ecefM);
  const timesGpsS = Array.from({ length: Math.ceil(SECONDS_PER_DAY / stepS) }, (_, at) => startGpsS + at * stepS);
  const solution = estimateTec({ station, arcs: [...arcs, ...edges], timesGpsS, recipe: RECIPES[method], clockDrift });
  return { observed, arcs, solution, station };
}

function whyNone({ state, settings }: StoredTask<TecSettings>, { observed, arcs }: DaySolution): string {
  const unplaced = settings.systems.reduce((sum, system) => sum + (state.recordsWithoutOrbit[system] ?? 0), 0);
  const isPlaced = observed.some(({ elevationDeg }) => elevationDeg.some(Number.isFinite));
  if (!state.position && state.moves) return 'the receiver moves, and TEC is estimated only at a fixed place';
  if (!state.position) return 'the station has no position; give one with `slipscope ingest --position`';
  if (countWithoutOrbit(state) === state.records || (unplaced > 0 && observed.length > 0 && !isPlaced)) {
    return 'no orbit; ingest a navigation or SP3 file for the day';
  }
  if (!settings.systems.some((system) => system in state.signals)) return 'no satellite of the chosen systems';
  if (observed.length === 0) {
    return settings.mode === 'dual'
      ? 'no satellite has code and phase on two frequencies; try --mode single'
      : 'no satellite has usable code and phase on one frequency';
  }
  if (state.lastGpsS - state.firstGpsS < MIN_SPAN_S) return 'too short a span: it takes at least an hour of data';
  if (arcs.length === 0) return 'no satellite has 10 minutes of unbroken phase above the mask';
  return 'too few satellites or too short a span to tell TEC from the biases';
}

function verticalBatch(verticals: Vertical[]): Batch[] {
  const of = (name: keyof Vertical): Float64Array => Float64Array.from(verticals, (row) => row[name]);
  const columns = {
    time: of('gpsS').map((gpsS) => gpsS * 1e6),
    vtec: of('tecu'),
    vtec_sigma: of('sigmaTecu'),
    dlat_tecu_per_deg: of('dLatitude'),
    dlon_tecu_per_deg: of('dLongitude'),
    dt_tecu_per_h: of('dHour'),
    d2lat_tecu_per_deg2: of('dLatitude2'),
    d2lon_tecu_per_deg2: of('dLongitude2'),
    d2t_tecu_per_h2: of('dHour2'),
    satellites: of('satellites'),
  };
  return verticals.length > 0 ? [{ length: verticals.length, columns }] : [];
}

function tecuPerNs({ carriers: [a, b] }: Observed): number {
  return (SPEED_OF_LIGHT_M_S * 1e-9) / DELAY_M_HZ2_PER_TECU / (b.frequencyHz ** -2 - a.frequencyHz ** -2);
}

export async function writeTec(task: StoredTask<TecSettings>): Promise<void> {
  const { paths, state } = task;
  const day = solveDay(task);
  const { solution } = day;
  const { verticals = [], biases = [] } = solution ?? {};
  await writeColumns(paths.tec, { schema: TEC_TABLES.tec, labels: {}, batches: verticalBatch(verticals) });
  const own = biases
    .filter(({ biasSet }) => biasSet === state.day && verticals.length > 0)
    .map((bias) => ({ ...bias, tecuPerNs: tecuPerNs(day.observed.find((o) => o.satellite === bias.satellite)!) }));
  await writeRows(paths.tec_biases, TEC_TABLES.tec_biases, splitBiases(own));
  const fit = {
    problem: verticals.length > 0 ? null : whyNone(task, day),
    arcs: day.arcs.length,
    scatter: solution?.scatterTecu,
    plasmasphere_scale: solution?.plasmasphereScale,
    plasmasphere_vtec: solution?.plasmasphereTecu,
    drift_tecu_per_h: solution?.driftTecuPerHour,
  };
  await writeRows(paths.tec_fits, TEC_TABLES.tec_fits, [fit]);
}

/** Slant TEC is many times the size of the rest, so it is stored only once it is asked for. */
export async function writeSlantTec(task: StoredTask<TecSettings>): Promise<void> {
  const { solution, station } = solveDay(task);
  const calibrated = solution?.verticals.length ? solution.calibrate() : [];
  const own = calibrated.filter(({ arc }) => arc.biasSet === task.state.day);
  const distinct = (name: 'satellite' | 'signals'): string[] => [...new Set(own.map(({ arc }) => arc[name]))];
  const labels = { satellite: distinct('satellite'), signals: distinct('signals') };
  const { shellHeightKm } = RECIPES[task.settings.method];
  const batches = own.map(({ arc, slantTecu, sigmaTecu }, at): Batch => {
    const pierce = Array.from(arc.gpsS, (_, i) =>
      piercePoint(station!, arc.azimuthDeg[i], arc.elevationDeg[i], shellHeightKm),
    );
    const columns = {
      time: arc.gpsS.map((gpsS) => Math.round(gpsS * 1e6)),
      satellite: labels.satellite.indexOf(arc.satellite),
      signals: labels.signals.indexOf(arc.signals),
      arc: at + 1,
      stec: slantTecu,
      stec_sigma: sigmaTecu,
      azimuth: arc.azimuthDeg,
      elevation: arc.elevationDeg,
      pierce_latitude: Float64Array.from(pierce, ({ latitudeDeg }) => latitudeDeg),
      pierce_longitude: Float64Array.from(pierce, ({ longitudeDeg }) => longitudeDeg),
    };
    return { length: arc.gpsS.length, columns };
  });
  await writeColumns(task.paths.tec_slant, { schema: TEC_TABLES.tec_slant, labels, batches });
}
