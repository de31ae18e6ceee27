/** Where stations are, before any of their files is fetched. Only the choice of stations uses this. */
import { toGeodetic } from '../../gnss/geodesy.js';
import { listFolder, readJson } from '../../lake/files.js';
import type { Lake } from '../../lake/lake.js';
import { STATION_TABLE } from './station-table.js';

export interface KnownStation {
  code: string;
  site?: string;
  latitudeDeg: number;
  longitudeDeg: number;
}

function stationOf(name = '', latitude = '', longitude = ''): KnownStation[] {
  const [latitudeDeg, longitudeDeg] = [parseFloat(latitude), parseFloat(longitude)];
  const isValid =
    /^[A-Z0-9]{4}(\d\d[A-Z]{3})?$/.test(name) && Math.abs(latitudeDeg) <= 90 && Math.abs(longitudeDeg) <= 360;
  return isValid ? [{ code: name.slice(0, 4), site: name[4] && name, latitudeDeg, longitudeDeg }] : [];
}

export const BUILT_IN_STATIONS = STATION_TABLE.split(',').flatMap((entry) => stationOf(...entry.trim().split(' ')));

/** A CSV whose first column is the name, with Latitude and Longitude among the others, as IGSNetwork.csv has. */
export function parseStationList(text: string): KnownStation[] {
  const [head, ...rows] = text.split('\n').map((line) => line.split(',').map((cell) => cell.trim().toUpperCase()));
  const [latitude, longitude] = [head.indexOf('LATITUDE'), head.indexOf('LONGITUDE')];
  return rows.flatMap((row) => stationOf(row[0], row[latitude], row[longitude]));
}

export function stationsInLake(lake: Lake): KnownStation[] {
  return listFolder(lake.statePath('sites')).flatMap((code) => {
    const positionM = readJson<[number, number, number]>(lake.statePath('sites', code, 'position.json'));
    if (!positionM || code.length !== 4) return [];
    const suffix = readJson<string>(lake.statePath('sites', code, 'suffix.json'));
    return { code, site: suffix && code + suffix, ...toGeodetic(positionM) };
  });
}
