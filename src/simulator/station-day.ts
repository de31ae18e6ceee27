import { SECONDS_PER_DAY, TICKS_PER_SECOND } from '../gnss/time.js';
import { satellitesOf } from './constellation.js';
import { Link } from './link.js';
import { spanOf, type Scenario, type Station } from './scenario.js';
import { typesOf } from './signals.js';
import { conditionsAt, siteOf } from './site.js';
import { Sky } from './sky.js';
import type { StationDayTruth } from './truth.js';
import type { WrittenEpoch, WrittenHeader } from './writers/written.js';

export interface StationDay {
  header: WrittenHeader;
  /** Can be read once; each epoch's records are overwritten by the next. */
  epochs: Iterable<WrittenEpoch>;
  /** Of the epochs read so far. */
  truth: () => Omit<StationDayTruth, 'path'>;
}

export function simulateStationDay(scenario: Scenario, station: Station, day: number): StationDay {
  const { fromS, toS, stepTicks } = spanOf(scenario);
  const midnightGpsS = day * SECONDS_PER_DAY;
  const site = siteOf(scenario, station);
  const systems = scenario.systems.filter((system) => typesOf(station, system).length > 0);
  if (systems.length === 0) throw new RangeError(`${station.code} records none of the scenario's systems.`);
  const satellites = satellitesOf({ ...scenario, systems }, day);
  const sky = new Sky(site.positionM, midnightGpsS + fromS, midnightGpsS + toS);
  const links = satellites.map((satellite) => new Link(scenario.seed, day, site, satellite, sky));

  let count = 0;
  function* epochs(): Iterable<WrittenEpoch> {
    for (let ticks = fromS * TICKS_PER_SECOND; ticks < toS * TICKS_PER_SECOND; ticks += stepTicks) {
      const gpsS = midnightGpsS + ticks / TICKS_PER_SECOND;
      sky.moveTo(gpsS);
      const conditions = conditionsAt(scenario, site, gpsS);
      const records = [];
      for (const link of links) if (link.observe(conditions)) records.push(link.record);
      count++;
      yield { day, ticks, flag: 0, records };
    }
  }

  const glonass = satellites.filter(({ system }) => system === 'R');
  return {
    header: {
      marker: station.code,
      receiver: `SIMULATED ${(station.tracking ?? 'combined').toUpperCase()}`,
      positionM: site.positionM,
      intervalS: scenario.intervalS,
      comments: [`SEED ${scenario.seed}`],
      glonassChannels: Object.fromEntries(glonass.map(({ name, glonassChannel }) => [name, glonassChannel ?? NaN])),
      types: Object.fromEntries(systems.map((system) => [system, typesOf(station, system)])),
    },
    epochs: epochs(),
    truth: () => ({
      station: station.code,
      day,
      positionM: site.positionM,
      epochs: count,
      satellites: links.flatMap((link) => link.truth() ?? []),
    }),
  };
}
