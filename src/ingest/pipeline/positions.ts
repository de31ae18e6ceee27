/** `--position`: a station's place, given by the user. */
import { UsageError } from '../../base/errors.js';
import { toEcefM, type EcefM } from '../../gnss/geodesy.js';
import { codeOf } from '../../lake/claims.js';
import type { Lake, StationDayId } from '../../lake/lake.js';
import { readState } from '../../lake/state.js';

export interface GivenPosition {
  station?: string;
  /** It was given as `ABMF00GLP`. */
  isLongName: boolean;
  ecefM: EcefM;
}

/** Reads `[STATION=]X,Y,Z` in metres or `[STATION=]LATITUDE,LONGITUDE[,HEIGHT]`. */
export function parsePosition(text: string): GivenPosition {
  const [, name, list] = /^(?:([\w-]+)=)?(.*)$/s.exec(text)!;
  const station = (name as string | undefined)?.toUpperCase().replace(/^(\w{4})\d\d[A-Z]{3}$/, '$1');
  const isLongName = station !== undefined && station.length < name.length;
  const numbers = list.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
  const [first, second, third = 0] = numbers;
  const radiusM = Math.hypot(...numbers);
  if (numbers.length === 3 && radiusM > 6.3e6 && radiusM < 6.5e6) {
    return { station, isLongName, ecefM: [first, second, third] };
  }
  if (numbers.length <= 3 && Math.abs(first) <= 90 && Math.abs(second) <= 360 && Math.abs(third) < 1e5) {
    const ecefM = toEcefM({ latitudeDeg: first, longitudeDeg: second, heightM: third });
    return { station, isLongName, ecefM };
  }
  throw new UsageError(`--position: expected [STATION=]X,Y,Z in metres or LATITUDE,LONGITUDE,HEIGHT, found '${text}'.`);
}

/** By station. A position with no name goes to the one station among `ingested` whose headers give none. */
export function assignPositions(lake: Lake, given: GivenPosition[], ingested: StationDayId[]): Map<string, EcefM> {
  const positions = new Map<string, EcefM>();
  const named = new Set(given.map(({ station }) => station));
  for (const { station, isLongName, ecefM } of given) {
    const candidates = ingested.filter((id) =>
      station
        ? (isLongName ? codeOf(id.station) : id.station) === station
        : !named.has(id.station) && readState(lake, id)?.sources.every(({ site }) => !site.positionM),
    );
    const stations = [...new Set(candidates.map((id) => id.station))];
    if (stations.length === 1) positions.set(stations[0], ecefM);
    else {
      const why = station ? `has station ${station}` : 'lacks a position';
      const all = station ? 'have that code' : 'lack a position';
      const problem = stations.length > 1 ? `${stations.join(', ')} all ${all}` : `none of these files ${why}`;
      throw new UsageError(`--position was not applied: ${problem}. Name the station, as in --position ABCD=X,Y,Z.`);
    }
  }
  return positions;
}
