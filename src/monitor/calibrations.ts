/** A station's calibrations in the lake, one for each day, so that a replay never starts from its own future. */
import { rmSync } from 'node:fs';
import { distanceM, type EcefM } from '../gnss/geodesy.js';
import { SAME_SITE_M, type Site } from '../gnss/observations/site.js';
import { dayOf, formatDay } from '../gnss/time.js';
import { listFolder, readJson, replaceJson } from '../lake/files.js';
import type { Lake } from '../lake/lake.js';
import type { Calibration } from './live-tec.js';

interface Stored extends Calibration {
  positionM: EcefM;
  equipment: string[];
}

const FOLDER = 'live-biases';
const KEPT_DAYS = 31;

const equipmentOf = ({ receiver, receiverSerial, antenna }: Site): string[] => [receiver, receiverSerial, antenna];

/** Biases belong to a receiver, its antenna and their cable. A name that either side lacks is no difference. */
export function isOtherEquipment(known: string[], site: Site): boolean {
  return equipmentOf(site).some((name, at) => name !== '' && known[at] !== '' && name !== known[at]);
}

export function saveCalibration(
  lake: Lake,
  station: string,
  calibration: Calibration,
  site: Site,
  positionM: EcefM,
): void {
  const stored: Stored = { ...calibration, positionM, equipment: equipmentOf(site) };
  const day = dayOf(calibration.gpsS);
  replaceJson(lake.statePath(FOLDER, station, `${formatDay(day)}.json`), stored);
  rmSync(lake.statePath(FOLDER, station, `${formatDay(day - KEPT_DAYS)}.json`), { force: true });
}

/** The newest from before `gpsS`, if it is of the same place and equipment. */
export function loadCalibration(
  lake: Lake,
  station: string,
  gpsS: number,
  site: Site,
  positionM: EcefM,
): Calibration | undefined {
  const [oldest, newest] = [KEPT_DAYS - 1, 0].map((age) => `${formatDay(dayOf(gpsS) - age)}.json`);
  const names = listFolder(lake.statePath(FOLDER, station)).filter((name) => oldest <= name && name <= newest);
  const found = names
    .slice(-2)
    .flatMap((name) => readJson<Stored>(lake.statePath(FOLDER, station, name)) ?? [])
    .findLast((stored) => stored.gpsS <= gpsS);
  if (!found || distanceM(found.positionM, positionM) > SAME_SITE_M || isOtherEquipment(found.equipment, site))
    return undefined;
  return { gpsS: found.gpsS, hours: found.hours, plasmasphereScale: found.plasmasphereScale, biases: found.biases };
}
