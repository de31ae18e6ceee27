/** Checks a station-day: its state, and the six files that the state describes. */
import { formatDay } from '../../gnss/time.js';
import { examine, type Checksum, type Condition } from '../checksums.js';
import { copyClaims } from '../claims.js';
import { Commit, completePending } from '../commit.js';
import { isSealed } from '../damage.js';
import { isWritable, readText } from '../files.js';
import { readListing } from '../inventory.js';
import type { Lake, StationDayId } from '../lake.js';
import { readRows } from '../parquet.js';
import { plainParquet } from '../products/products.js';
import { keepsItsRecord, stateFile, type StationDayState } from '../state.js';
import { RECORDED_TABLES, STATION_DAY_TABLE_NAMES, type StationDayTable } from '../tables.js';
import { parsed, sealCondition, type Findings } from './findings.js';

interface Examined {
  text: string | undefined;
  /** Undefined unless what it says of the sources and the recorded files can be trusted. */
  state: StationDayState | undefined;
  files: [StationDayTable, Condition][];
}

const isRecorded = (table: string): boolean => RECORDED_TABLES.some((name) => name === table);

/** With no checksum, the number of rows is all there is to compare. */
function withRowCount(condition: Condition, table: StationDayTable, state?: StationDayState): Condition {
  const expected = isRecorded(table) ? state?.[table === 'epochs' ? 'epochs' : 'rows'] : undefined;
  if (condition.status !== 'unchecked' || expected === undefined || condition.rows === expected) return condition;
  return { status: 'damaged', problem: `it has ${condition.rows} rows, and should have ${expected}` };
}

async function examineAll(lake: Lake, id: StationDayId): Promise<Examined> {
  const text = readText(stateFile(lake, id));
  const read = parsed<StationDayState>(text);
  const state = read?.station === id.station && read.day === id.day && keepsItsRecord(read) ? read : undefined;
  const files: Examined['files'] = [];
  for (const table of STATION_DAY_TABLE_NAMES) {
    // The flaw of a state may lie in this very checksum.
    const expected = isRecorded(table) || isSealed(text ?? '') ? state?.checksums?.[table] : undefined;
    const condition = await examine(lake, lake.stationDayFile(table, id), expected);
    files.push([table, withRowCount(condition, table, state)]);
  }
  // An ingest may have replaced the files meanwhile.
  if (read && isWritable(lake.root)) completePending(lake, id);
  return readText(stateFile(lake, id)) === text ? { text, state, files } : examineAll(lake, id);
}

async function givenPosition(lake: Lake, id: StationDayId): Promise<number[] | undefined> {
  const from = plainParquet([lake.stationDayFile('stations', id)]);
  const query = `SELECT [x_m, y_m, z_m] AS given FROM ${from} WHERE position_source = 'given'`;
  return (await readRows<{ given: number[] }>(query).catch(() => []))[0]?.given;
}

async function noteLost(findings: Findings, id: StationDayId, state: StationDayState | undefined): Promise<void> {
  const { lake } = findings;
  const sources = state?.sources ?? (await readListing(lake.stationDayFile('sources', id)));
  const positionM = state ? state.givenPositionM : await givenPosition(lake, id);
  const flags = positionM ? [`--position ${id.station}=${positionM.join()}`] : [];
  findings.lostStationDays.push(id);
  findings.lostSources.push(...sources.map(({ hash, name }) => ({ id, hash, name, flags })));
  if (sources.length === 0) findings.lostSources.push({ id, flags });
}

function addChecksums(lake: Lake, state: StationDayState, added: [string, Checksum][]): void {
  const commit = new Commit(lake, { station: state.station, day: state.day }, state.revision);
  try {
    commit.publish({ ...state, checksums: { ...state.checksums, ...Object.fromEntries(added) } });
  } finally {
    commit.discard();
  }
  copyClaims(lake, state.station);
}

/** Returns the state, if it can be trusted. */
export async function checkStationDay(findings: Findings, id: StationDayId): Promise<StationDayState | undefined> {
  const { lake } = findings;
  const { text, state, files } = await examineAll(lake, id);
  const isOld = state && !state.checksums;
  const own = isOld ? undefined : sealCondition(text);
  const broken = files.filter(([, { status }]) => status === 'damaged').map(([table]) => table);
  const remedy = !state || broken.some(isRecorded) ? 'ingest again' : 'rebuild';

  if (!own) findings.tally.unchecked++;
  else if (state || own.status === 'damaged') findings.take(stateFile(lake, id), own, remedy);
  else findings.add(stateFile(lake, id), `it is not that of ${id.station} on ${formatDay(id.day)}`, remedy);
  for (const [table, condition] of files) findings.take(lake.stationDayFile(table, id), condition, remedy);

  if (!state || remedy === 'ingest again') await noteLost(findings, id, state);
  else if (broken.length > 0 || own?.status === 'damaged') findings.toRebuild.push(id);
  else {
    const added = files.flatMap(([table, condition]): [string, Checksum][] =>
      condition.status === 'unchecked' ? [[table, condition.checksum]] : [],
    );
    if (added.length > 0) findings.mends.push(() => addChecksums(lake, state, added));
  }
  return state;
}
