/** Free SQL over views of the lake's tables. For the command line and the library; never served. */
import { basename } from 'node:path';
import { messageOf, UsageError } from '../../base/errors.js';
import { noted } from '../../base/notes.js';
import { OBSERVABLES } from '../../gnss/observations/track.js';
import { literal, rowsSql } from '../../lake/database.js';
import { listRefused } from '../../lake/ledger.js';
import { partitionedParquet } from '../../lake/partitions.js';
import { listProductFiles } from '../../lake/products/products.js';
import { exactValueSql } from '../../lake/recorded-write.js';
import { listDays, listStationDays, type StationDayState } from '../../lake/state.js';
import { PRODUCT_TABLES, STATION_DAY_TABLES } from '../../lake/tables.js';
import { SIMULATED_NOTE } from '../engine/analysis.js';
import { tableOf } from '../engine/results/from-duckdb.js';
import type { Result, Table } from '../engine/results/table.js';
import { defineVehicles } from '../engine/selection/small-tables.js';
import { withSession, type Session, type SessionOptions } from '../engine/session.js';

const EXACT_TIME = 'make_timestamp_ns(epoch_ns(time) + coalesce(time_rest_ns, 0)) AS time';

const EXACT_VALUES = OBSERVABLES.map((name) => `${exactValueSql(name)} AS ${name}`).join(', ');

function stationDayViews(session: Session, states: StationDayState[]): Record<string, string> {
  const whole = (name: 'stations' | 'tracking' | 'signals'): string =>
    `SELECT day, station, ${Object.keys(STATION_DAY_TABLES[name]).join(', ')} FROM ${session.table(name, states)}`;
  return {
    observations: `SELECT day, station, ${EXACT_TIME}, satellite, signal, ${EXACT_VALUES}, lli, ssi, inferred, source
      FROM ${session.table('observations', states)}`,
    epochs: `SELECT day, station, ${EXACT_TIME}, nominal_time, power_failure, clock_offset_s, complete, source
      FROM ${session.table('epochs', states)}`,
    stations: whole('stations'),
    tracking: whole('tracking'),
    signals: whole('signals'),
    look_angles: `SELECT day, station, time, satellite, azimuth::DOUBLE AS azimuth, elevation::DOUBLE AS elevation,
      solar_zenith::DOUBLE AS solar_zenith FROM tracking WHERE tracked`,
  };
}

const PRODUCT_FILE = /^[0-9a-f]{16}\.parquet$/;

function productViews({ lake }: Session, states: StationDayState[]): Record<string, string> {
  const views = Object.entries({ sources: STATION_DAY_TABLES.sources, ...PRODUCT_TABLES }).map(([name, schema]) => {
    const files = listProductFiles(lake, name).filter((path) => PRODUCT_FILE.test(basename(path)));
    // Only the session's own station-days: the folder may already list newer ones.
    for (const state of name === 'sources' ? states : []) files.push(lake.stationDayFile(name, state));
    const from = partitionedParquet(lake, files, ['day']);
    const some = `SELECT day, ${Object.keys(schema).join(', ')} FROM ${from}`;
    return [name, files.length > 0 ? some : rowsSql({ day: 'DATE', ...schema }, [])] as const;
  });
  return { ...Object.fromEntries(views), refused: rowsSql({ file: 'VARCHAR', reason: 'VARCHAR' }, listRefused(lake)) };
}

/** Rows are converted as they are read, for results too large to hold as objects. */
export function sqlTable(text: string, options: SessionOptions = {}): Promise<Table & Omit<Result, 'rows'>> {
  return withSession(options, async (session) => {
    const states = await session.use(listStationDays(session.lake, listDays(session.lake)));
    const views = { ...stationDayViews(session, states), ...productViews(session, states) };
    for (const [name, view] of Object.entries(views)) await session.run(`CREATE TEMP VIEW ${name} AS ${view}`);
    await defineVehicles(session, states);
    if (session.lake.simulated) session.note('simulated', SIMULATED_NOTE);
    try {
      const table = tableOf(await session.run(text));
      return { ...table, ...noted(session.notes.list), simulated: session.lake.simulated === true };
    } catch (cause) {
      if (!/(Parser|Binder|Catalog|Conversion|Invalid Input) Error|extract statements/.test(messageOf(cause)))
        throw cause;
      throw new UsageError(`${messageOf(cause)}\n\`slipscope sql "SHOW TABLES"\` lists the tables.`, { cause });
    }
  });
}

/** Writes a query's result with DuckDB's own types. Returns the notes. */
export async function sqlToParquet(text: string, path: string, options: SessionOptions = {}): Promise<string[]> {
  const copy = `COPY (FROM (\n${text.replace(/[\s;]+$/, '')}\n)) TO ${literal(path)} (FORMAT parquet, COMPRESSION zstd)`;
  return (await sqlTable(copy, options)).notes;
}

export async function sql(text: string, options: SessionOptions = {}): Promise<Result> {
  const table = await sqlTable(text, options);
  return { ...table, rows: [...table.rows] };
}
