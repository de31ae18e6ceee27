/** Absolute TEC from each station alone. docs/tec.md gives the methods and their accuracy. */
import { z } from 'zod';
import { groupBy, listSome } from '../../base/collections.js';
import { UsageError } from '../../base/errors.js';
import { noted } from '../../base/notes.js';
import { sum } from '../../base/statistics/summaries.js';
import { dayOf, formatDay } from '../../gnss/time.js';
import { defineAnalysis, parseParameters, type Answer } from '../engine/analysis.js';
import { filterFlags } from '../engine/dimensions.js';
import { flag } from '../engine/parameters.js';
import { column, minor } from '../engine/results/table.js';
import { shardFlag } from '../engine/selection/flags.js';
import { withSession, type Session, type SessionOptions } from '../engine/session.js';
import { withEvents } from '../events/annotate.js';
import { addDepartures, DEPARTURE_COLUMNS, departureFlag } from '../events/departure.js';
import { SLANT_COLUMNS, slantRows, VERTICAL_COLUMNS, verticalRows, type VerticalRow } from './rows.js';
import { findSolutions, tecFlags } from './solutions.js';

const COMPARISON_COLUMNS = {
  map_agency: column.text('Who made the map'),
  samples: column.integer('Times with both values'),
  bias: column.number("Mean of the station's vertical TEC less the map's", 'TECU'),
  sd: column.number('Standard deviation of that difference, dividing by n', 'TECU'),
  rms: column.number('Its root mean square', 'TECU'),
};

const COLUMNS = {
  station: column.text('Four-character code; `all` on the pooled row of --compare-map'),
  day: column.day('GPS day'),
  time: column.time('The instant that the value is for'),
  satellite: column.text('PRN'),
  ...VERTICAL_COLUMNS,
  map_vtec: column.number('The ingested global map at that place and time', 'TECU'),
  ...SLANT_COLUMNS,
  signals: minor(column.text('The codes used')),
  ...COMPARISON_COLUMNS,
};

function compare(rows: VerticalRow[]): object {
  const differences = rows.map(({ vtec, map_vtec }) => vtec - map_vtec!);
  const bias = sum(differences) / rows.length;
  const about = (centre: number): number => Math.sqrt(sum(differences.map((d) => (d - centre) ** 2)) / rows.length);
  const agencies = [...new Set(rows.map((row) => row.map_agency))].sort();
  return { map_agency: agencies.join(' '), samples: rows.length, bias, sd: about(bias), rms: about(0) };
}

function compareWithMaps(rows: VerticalRow[]): Answer {
  const paired = rows.filter((row) => row.map_vtec !== undefined);
  const byStationDay = [...groupBy(paired, ({ station, gpsS }) => `${station} ${dayOf(gpsS)}`).values()].map((own) => ({
    station: own[0].station,
    day: formatDay(dayOf(own[0].gpsS)),
    ...compare(own),
  }));
  const pooled = paired.length > 0 ? [{ station: 'all', ...compare(paired) }] : [];
  return { names: ['station', 'day', ...Object.keys(COMPARISON_COLUMNS)], rows: [...byStationDay, ...pooled] };
}

function noteUnmapped(session: Session, rows: VerticalRow[]): void {
  const days = [...groupBy(rows, ({ gpsS }) => dayOf(gpsS))].sort(([a], [b]) => a - b);
  const bare = days.filter(([, own]) => own.every((row) => row.map_vtec === undefined)).map(([day]) => formatDay(day));
  if (bare.length > 0)
    session.note('no-map', `No global map covers ${listSome(bare)}; ingest an IONEX file to compare.`);
}

function noteEmpty(session: Session, rows: object[], cause: string): void {
  if (rows.length === 0 && !session.notes.list.some(({ code }) => code === 'no-tec')) {
    session.note('empty', `No value is left by ${cause}.`);
  }
}

export const tec = withEvents(
  defineAnalysis({
    name: 'tec',
    summary: 'Absolute vertical or slant TEC from each station alone',
    parameters: z.strictObject({
      ...tecFlags,
      control: departureFlag,
      shard: shardFlag,
      slant: flag('calibrated slant TEC by satellite, with pierce points'),
      satellite: filterFlags.satellite,
      map: flag('add map_vtec, from an ingested IONEX map'),
      compareMap: flag('bias, SD and RMS against ingested IONEX maps, by station-day and pooled'),
    }),
    isCostly: true,
    columns: { ...COLUMNS, ...DEPARTURE_COLUMNS },
    async compute(session, { control, ...parameters }) {
      const { slant, satellite, compareMap } = parameters;
      const map = parameters.map || compareMap;
      if (slant && map) throw new UsageError('Maps hold vertical TEC: leave out --slant, or --map and --compare-map.');
      if (!slant && satellite.length > 0)
        throw new UsageError('--satellite needs --slant: vertical TEC rests on all satellites.');
      if (slant) {
        const rows = await slantRows(session, parameters);
        noteEmpty(session, rows, 'the range, --step and --satellite');
        return { names: ['station', 'time', 'satellite', ...Object.keys(SLANT_COLUMNS), 'signals'], rows };
      }
      const rows = await verticalRows(session, { ...parameters, map });
      noteEmpty(session, rows, 'the range and --step');
      if (map) noteUnmapped(session, rows);
      if (compareMap) return compareWithMaps(rows);
      await addDepartures(session, rows, parameters, control);
      const own = [...Object.keys(VERTICAL_COLUMNS), ...(map ? ['map_vtec'] : [])];
      return { names: ['station', 'time', ...own, ...Object.keys(DEPARTURE_COLUMNS)], rows };
    },
  }),
);

/** Computes and stores the default solution of these days, or of all. Returns the notes. */
export function storeDefaultTec(options: SessionOptions, days: string[] = []): Promise<string[]> {
  return withSession(options, async (session) => {
    await findSolutions(session, parseParameters(z.object(tecFlags), { day: days }));
    return noted(session.notes.list).notes;
  });
}
