/** Each station's score in each tile, for the event and for quiet time alike. */
import { groupBy } from '../../base/collections.js';
import { dayOf } from '../../gnss/time.js';
import { literal } from '../../lake/database.js';
import { inList } from '../engine/dimension.js';
import { allOf } from '../engine/selection/filters.js';
import type { Design } from './design.js';
import { ALL, groupName, type Group } from './groups.js';
import { MEASURES, type Measure, type ScoredMeasure } from './measures.js';
import type { Tally } from './rates.js';
import { MIN_QUIET_TILES, type Tiles } from './tiles.js';

interface Cell extends Tally {
  /** On the measure's scale. */
  value: number;
  /** The same without the satellite that scores highest; NaN with under three satellites. */
  trimmed: number;
}

export interface StationSeries {
  station: string;
  /** By tile. */
  cells: Map<number, Cell>;
  quiet: number[];
  /** Those tiles are of a storm or of other flares. */
  isDisturbed: boolean;
}

/** Of a tile, the share that must have data. Less of it can only lower a score, which is safe for the event alone. */
const MIN_COVERAGE = { event: 0.25, quiet: 0.75 };
/** Many receivers flag every satellite at the first epoch of a day's file, which may be a little late. */
const AFTER_MIDNIGHT_SQL = 'epoch(time) % 86400 >= 120';

type Packed = [tile: number, bins: number, score: number, trimmed: number | null, ...tally: number[]];

/** Where a measure comes from. `facts` has a row's `system`, `band` and `generation`, unless it `isPooled` over them. */
export interface Source {
  facts: string;
  numerator: string;
  denominator: string;
  isPooled?: boolean;
}

export class Scores {
  readonly measure: Measure;
  private readonly table: string;
  private all = new Map<string, StationSeries[]>();
  private readonly loaded = new Set<string>();

  constructor(
    readonly name: ScoredMeasure,
    private readonly design: Design,
    readonly tiles: Tiles,
    private readonly source: Source,
  ) {
    this.measure = MEASURES[name];
    this.table = `${name}_by_satellite`;
  }

  /** Adds these stations. Those that a flare cannot reach are needed only as witnesses, once something is found. */
  async load(stations: Iterable<string>): Promise<void> {
    const { tiles, source, loaded } = this;
    const { selection, comparableSql } = this.design;
    const wanted = [...stations].filter((station) => !loaded.has(station));
    if (wanted.length === 0) return;
    // Solar zenith chooses the stations. Their quiet tiles are of every hour.
    const where = allOf(selection.filters.filter(({ grain }) => grain !== 'solar_zenith'));
    const group = ['system', 'band', 'generation'].map((key) => (source.isPooled ? `'${ALL}' AS ${key}` : key));
    await selection.session.run(`
      ${loaded.size > 0 ? `INSERT INTO ${this.table}` : `CREATE OR REPLACE TEMP TABLE ${this.table} AS`}
      SELECT * EXCLUDE (hits, highest), ${this.measure.scoreSql} AS score
      FROM (SELECT station, ${group.join(', ')}, satellite, tile, count(*) AS bins, count(*) FILTER (n > 0) AS hits,
          sum(n) AS count, sum(t) AS total, max(n / t) AS highest
        FROM (SELECT station, system, band, generation, satellite, ${tiles.columnsSql},
            sum(${source.numerator})::DOUBLE AS n, sum(${source.denominator})::DOUBLE AS t
          FROM ${source.facts} WHERE ${inList('station', wanted)} AND ${where} AND ${comparableSql}
            AND ${AFTER_MIDNIGHT_SQL} AND ${tiles.usedSql}
          GROUP BY ALL HAVING t > 0)
        GROUP BY ALL)`);
    for (const station of wanted) loaded.add(station);
    this.all = await this.read('true');
  }

  of(group: Group): StationSeries[] {
    return this.all.get(groupName(group)) ?? [];
  }

  /** The series without the satellite that adds most to the change at these stations in these tiles. */
  async withoutLeadingSatellite(
    group: Group,
    stations: string[],
    [first, last]: [number, number],
    sign: number,
  ): Promise<{ satellite: string; series: StationSeries[] }> {
    const own = Object.entries<string>({ ...group }).filter(([, value]) => value !== ALL);
    const where = [inList('station', stations), ...own.map(([key, value]) => `${key} = ${literal(value)}`)].join(
      ' AND ',
    );
    const during = `tile BETWEEN ${first} AND ${last}`;
    const [{ satellite }] = await this.design.selection.session.rows<{ satellite: string }>(`
      SELECT satellite FROM ${this.table} WHERE ${where} GROUP BY satellite
      ORDER BY ${sign} * (sum(score) FILTER (${during})
        - count(*) FILTER (${during}) * coalesce(avg(score) FILTER (NOT ${during}), 0)) DESC NULLS LAST, satellite
      LIMIT 1`);
    const rest = await this.read(`${where} AND satellite <> ${literal(satellite)}`);
    return { satellite, series: rest.get(groupName(group)) ?? [] };
  }

  private async read(where: string): Promise<Map<string, StationSeries[]>> {
    const { poolSql } = this.measure;
    // A satellite's slips in a tile are one cluster, so the variance of their count is the sum of the squares.
    const rows = await this.design.selection.session.allRows<Group & { station: string; cells: string }>(`
      SELECT system, band, generation, station, to_json(list([tile, bins, ${poolSql},
        if(len(scores) > 2, ${poolSql.replace('scores', 'scores[2:]')}, NULL), count, total, squares] ORDER BY tile))::VARCHAR AS cells
      FROM (SELECT system, band, generation, station, tile, max(bins) AS bins, list_reverse_sort(list(score)) AS scores,
          fsum(count) AS count, sum(total) AS total, fsum(count * count) AS squares
        FROM (SELECT * REPLACE (unnest(list_distinct([generation, '${ALL}'])) AS generation) FROM ${this.table} WHERE ${where})
        GROUP BY ALL)
      GROUP BY ALL ORDER BY station`);
    const groups = [...groupBy(rows, groupName)];
    return new Map(
      groups.map(([name, own]) => [
        name,
        own.map((row) => this.seriesOf(row.station, JSON.parse(row.cells) as Packed[])),
      ]),
    );
  }

  private seriesOf(station: string, packed: Packed[]): StationSeries {
    const { tiles, measure, design } = this;
    const cells = new Map<number, Cell>();
    for (const [tile, bins, score, trimmed, count, total, variance] of packed) {
      if (bins < MIN_COVERAGE[tiles.isApart(tile) ? 'quiet' : 'event'] * tiles.bins) continue;
      const values = { value: measure.scale(score), trimmed: measure.scale(trimmed ?? NaN) };
      cells.set(tile, { ...values, count, total, variance });
    }
    const undisturbed = [...cells.keys()].filter((tile) => tiles.isQuiet(tile));
    const apart =
      undisturbed.length >= MIN_QUIET_TILES ? undisturbed : [...cells.keys()].filter((tile) => tiles.isApart(tile));
    const isControl = (tile: number): boolean =>
      design.controlDays.get(station)?.includes(dayOf(tiles.spanOf(tile).fromS)) ?? false;
    // What follows a storm is its recovery, which serves only where there is nothing better.
    const skipsRecovery = tiles.isScan && apart.some(isControl);
    const quiet = apart.filter((tile) => !skipsRecovery || tile < 0 || isControl(tile));
    const hasFallenBack = apart.length > undisturbed.length;
    return { station, cells, quiet, isDisturbed: tiles.isWithinStorm ? !hasFallenBack : hasFallenBack };
  }
}
