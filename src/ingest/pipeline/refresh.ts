/** After an ingest: rebuilds the station-days that it made stale, and tells what is amiss with those that gained data. */
import { groupBy } from '../../base/collections.js';
import { messageOf } from '../../base/errors.js';
import type { Pool } from '../../base/pool.js';
import { pastTableWarning } from '../../gnss/satellites.js';
import { formatDay } from '../../gnss/time.js';
import { findStale } from '../../lake/derive/stale.js';
import { stationDayName, type Lake, type StationDayId } from '../../lake/lake.js';
import type { LedgerEntry } from '../../lake/ledger.js';
import { readSatellites } from '../../lake/products/satellites.js';
import { inShard, type Shard } from '../../lake/shard.js';
import { countWithoutOrbit, listDays, listStationDays, readState } from '../../lake/state.js';
import { labelOf } from './corrections.js';
import type { IngestReport } from './options.js';
import { assignPositions, type GivenPosition } from './positions.js';
import type * as jobs from './worker.js';

interface Stored {
  lake: Lake;
  pool: Pool<typeof jobs>;
  shard: Shard | undefined;
  /** Inputs that were unchanged count too: an earlier run may have died before this step. */
  entries: LedgerEntry[];
  /** Names of station-days. */
  gained: Set<string>;
  report: IngestReport;
}

export async function refresh(
  { lake, pool, shard, entries, gained, report }: Stored,
  given: GivenPosition[],
): Promise<void> {
  report.stationDays = gained.size;
  const ingested = entries.flatMap(({ stationDays }) => stationDays);
  const positions = assignPositions(lake, given, ingested);
  const ownDays = [...new Set(ingested.map(({ day }) => day))].sort((a, b) => a - b);
  const everyDay = entries.some(({ days }) => days === 'all');
  const days = everyDay ? listDays(lake) : [...ownDays, ...entries.flatMap(({ days }) => days as number[])];
  const own = new Set(ingested.map(stationDayName));
  const positionOf = (id: StationDayId): ReturnType<typeof positions.get> =>
    own.has(stationDayName(id)) ? positions.get(id.station) : undefined;

  const due: StationDayId[] = [];
  for (const day of new Set(days)) {
    const states = listStationDays(lake, [day])
      .filter(({ station }) => inShard(station, shard))
      .flatMap((id) => readState(lake, id) ?? []);
    const stale = new Set(findStale(lake, states));
    due.push(...states.filter((s) => stale.has(s) || positionOf(s)).map(({ station }) => ({ station, day })));
  }
  await pool.each('Updating geometry', due, async (id) => {
    try {
      if (await pool.run('refresh', { lake: lake.root, id, positionM: positionOf(id) })) report.refreshed++;
    } catch (error) {
      report.refused.push({ file: labelOf(id), reason: `its geometry could not be updated: ${messageOf(error)}` });
    }
  });
  report.days = ownDays.map(formatDay);
  warnAboutStationDays(
    lake,
    ingested.filter((id) => gained.delete(stationDayName(id))),
    report,
  );
}

function warnAboutStationDays(lake: Lake, ids: StationDayId[], { warnings }: IngestReport): void {
  if (ids.length === 0) return;
  const { knownUntilDay } = readSatellites(lake);
  for (const [day, ofDay] of groupBy(ids, (id) => id.day)) {
    const states = ofDay.flatMap((id) => readState(lake, id) ?? []);
    for (const state of states) warnings.push(...state.warnings.map((reason) => ({ file: labelOf(state), reason })));
    if (states.every((state) => !state.moves && state.records === countWithoutOrbit(state))) {
      const reason = 'no record has an orbit; ingest a navigation or SP3 file for the day to get elevations';
      warnings.push({ file: formatDay(day), reason });
    }
    if (day > knownUntilDay) warnings.push({ file: formatDay(day), reason: pastTableWarning(knownUntilDay) });
  }
}
