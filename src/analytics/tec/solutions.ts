/** The stored solutions that a question covers, computed where they are absent. */
import { groupBy, listSome } from '../../base/collections.js';
import { UsageError } from '../../base/errors.js';
import { distanceM } from '../../gnss/geodesy.js';
import { SYSTEM_NAMES, type SystemLetter } from '../../gnss/systems.js';
import { HOUR_S, METHODS, RECIPES } from '../../gnss/tec/recipes.js';
import { formatDay, SECONDS_PER_DAY } from '../../gnss/time.js';
import { listStationDays, type StationDayState } from '../../lake/state.js';
import { filterFlags } from '../engine/dimensions.js';
import { between, DURATION, flag, oneOf, withDefault, type Parsed } from '../engine/parameters.js';
import { scopeFlags } from '../engine/selection/flags.js';
import { resolveScope, toGpsS, type Scope } from '../engine/selection/scope.js';
import type { Session } from '../engine/session.js';
import { ensureStored, type StoredFiles } from '../engine/stored.js';
import type { TecSettings } from './job.js';

export const FINEST_STEP_S = 60;
/** SBAS code is too noisy to help, so it is used only when asked for. */
const USUAL_SYSTEMS: SystemLetter[] = ['C', 'E', 'G', 'I', 'J', 'R'];

export const solutionFlags = {
  ...scopeFlags,
  method: withDefault(oneOf(METHODS), 'default', 'the estimator; the last two are the published ones'),
  system: filterFlags.system,
  minElevation: withDefault(between(0, 60, 'degrees'), '10', 'mask'),
};

export const tecFlags = {
  ...solutionFlags,
  step: withDefault(DURATION, '1h', 'time between rows: whole minutes, or with --slant 30s too'),
  mode: withDefault(oneOf(['dual', 'single']), 'dual', 'two frequencies, or code less phase on one'),
  clockDrift: flag('with --mode single, fit a steady drift of code against phase'),
};

export type TecParameters = Parsed<typeof tecFlags>;

export interface Solutions extends Scope {
  stored: StoredFiles;
  /** Slant TEC, which is computed on first use. */
  slant(): Promise<string>;
}

function settingsOf({ method, mode, system, minElevation, clockDrift, step }: TecParameters): TecSettings {
  if (clockDrift && mode === 'dual')
    throw new UsageError('--clock-drift needs --mode single: two frequencies cancel the clock.');
  const systems = system.length > 0 ? system.toSorted() : USUAL_SYSTEMS;
  // The published methods solve the output times together, so their step is part of the solution.
  const stepS = RECIPES[method].gridded ? FINEST_STEP_S : step % HOUR_S === 0 ? HOUR_S : Math.max(step, FINEST_STEP_S);
  return { method, mode, systems, minElevationDeg: minElevation, clockDrift, stepS };
}

function variantOf({ method, mode, systems, minElevationDeg, clockDrift, stepS }: TecSettings): string {
  return [method, mode, systems.join(''), minElevationDeg, `${stepS}s`, ...(clockDrift ? ['drift'] : [])].join('-');
}

/** Each station-day with the days beside it whose data meet its own at midnight. */
async function withNeighbours(
  session: Session,
  states: StationDayState[],
): Promise<{ state: StationDayState; others: StationDayState[] }[]> {
  const key = (station: string, day: number): string => `${station} ${day}`;
  const wanted = new Set(states.flatMap(({ station, day }) => [key(station, day - 1), key(station, day + 1)]));
  const days = new Set(states.flatMap(({ day }) => [day - 1, day + 1]));
  const ids = listStationDays(session.lake, days).filter(({ station, day }) => wanted.has(key(station, day)));
  const found = new Map((await session.use(ids)).map((state) => [key(state.station, state.day), state]));
  return states.map((state) => {
    const meets = (other: StationDayState): boolean => {
      const [early, late] = other.day < state.day ? [other, state] : [state, other];
      const isSamePlace =
        other.position && state.position && distanceM(other.position.ecefM, state.position.ecefM) < 1e4;
      return isSamePlace === true && late.firstGpsS - early.lastGpsS < HOUR_S;
    };
    return {
      state,
      others: [-1, 1].flatMap((way) => found.get(key(state.station, state.day + way)) ?? []).filter(meets),
    };
  });
}

async function noteProblems(
  session: Session,
  stored: StoredFiles,
  states: StationDayState[],
  { systems }: TecSettings,
): Promise<void> {
  const failed = await session.rows<{ problem: string; name: string }>(
    `SELECT problem, station || ' ' || day AS name FROM ${stored.table('tec_fits')} WHERE problem IS NOT NULL ORDER BY day, station`,
  );
  for (const [problem, own] of groupBy(failed, ({ problem }) => problem)) {
    session.note('no-tec', `No TEC at ${listSome(own.map(({ name }) => name))}: ${problem}.`);
  }
  const names = new Set(failed.map(({ name }) => name));
  const solved = states.filter(({ station, day }) => !names.has(`${station} ${formatDay(day)}`));
  const unplaced = systems.filter((system) => solved.some((s) => s.recordsWithoutOrbit[system] > s.epochs));
  if (unplaced.length > 0) {
    session.note(
      'records-without-orbit',
      `Satellites with no orbit are left out, of ${unplaced.map((system) => SYSTEM_NAMES[system]).join(', ')}; see \`slipscope status\`.`,
    );
  }
}

/** Undefined, with a note, if the scope is empty. */
export async function findSolutions(session: Session, parameters: TecParameters): Promise<Solutions | undefined> {
  const settings = settingsOf(parameters);
  const scope = await resolveScope(session, parameters);
  if (scope.states.length === 0) return undefined;
  const units = await withNeighbours(session, scope.states);
  const request = { variant: variantOf(settings), settings, units };
  const tables = ['tec', 'tec_biases', 'tec_fits'];
  const stored = await ensureStored(session, { ...request, job: 'tec', step: 'Estimating TEC', tables });
  await noteProblems(session, stored, scope.states, settings);
  const slant = async (): Promise<string> => {
    const job = { job: 'slantTec', step: 'Calibrating slant TEC', tables: ['tec_slant'] } as const;
    return (await ensureStored(session, { ...request, ...job })).table('tec_slant');
  };
  return { ...scope, stored, slant };
}

/** SQL for the rows of a stored table that are in the time range. */
export function inRangeSql({ windows }: Scope, parameters: TecParameters): string {
  const bound = (timeS: number): string =>
    Number.isFinite(timeS) ? String(toGpsS(timeS, parameters)) : `'${timeS}'::DOUBLE`;
  const ranges = windows.map(({ fromS, toS }) => `epoch(time) >= ${bound(fromS)} AND epoch(time) < ${bound(toS)}`);
  return `(${ranges.join(' OR ')})`;
}

export function checkStep(stepS: number, finestS: number): void {
  if (stepS % finestS === 0 && stepS <= SECONDS_PER_DAY) return;
  throw new UsageError(`--step: expected a multiple of ${finestS} s, up to 1d, found ${stepS} s.`);
}
