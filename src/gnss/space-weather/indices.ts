/** Geomagnetic and solar indices: their units, ranges and publishers. */

export type SeriesTable = 'indices' | 'xray_flux' | 'radio_flux';

interface IndexFacts {
  unit: string;
  table: SeriesTable;
  /** Anything outside is damage or an undeclared fill value. */
  range: [lowest: number, highest: number];
}

const index = (unit: string, lowest: number, highest: number, table: SeriesTable = 'indices'): IndexFacts => ({
  unit,
  table,
  range: [lowest, highest],
});
const XRAY = index('W/m²', 1e-12, 0.1, 'xray_flux');
const RADIO = index('sfu', -1000, 9_999_998, 'radio_flux');

export const INDICES = {
  ...{ dst: index('nT', -2500, 500), symh: index('nT', -2500, 500), ae: index('nT', 0, 9000) },
  ...{ kp: index('', 0, 9), ap: index('2 nT', 0, 400) },
  ...{ f107: index('sfu', 30, 5000), f107_adjusted: index('sfu', 30, 5000) },
  ...{ bz: index('nT', -300, 300), speed: index('km/s', 100, 4000), xray_long: XRAY, xray_short: XRAY },
  ...{ radio_245: RADIO, radio_410: RADIO, radio_610: RADIO, radio_1415: RADIO },
  ...{ radio_2695: RADIO, radio_4995: RADIO, radio_8800: RADIO, radio_15400: RADIO },
};
export type IndexName = keyof typeof INDICES;

/** Both best first. Archives that republish an index do not say which version they hold. */
export const STATUSES = ['final', 'provisional', 'unstated', 'quick-look'] as const;
export const PUBLISHERS = [
  'GFZ',
  'WDC Kyoto',
  'GOES',
  'GOES 8-15',
  'RSTN',
  'CelesTrak',
  'OMNI',
  'SWPC',
  'simulator',
] as const;
export type Status = (typeof STATUSES)[number];
export type Publisher = (typeof PUBLISHERS)[number];

/** Operational fluxes of GOES 8 to 15 are the true ones times these. */
export const GOES_SCALING = { xray_long: 0.7, xray_short: 0.85 };
export const FIRST_UNSCALED_GOES = 16;

export const HOUR_S = 3600;
export const KP_STEP_S = 3 * HOUR_S;

export interface Series {
  name: IndexName;
  publisher: Publisher;
  status: Status;
  stepS: number;
  /** The start of each interval. */
  utcS: number[];
  values: number[];
}

/** Kp comes in thirds, which publishers round in different ways: 4.667, 4.67 and 47 are all 5−. */
export function kpInThirds(kp: number): number {
  return Math.round((Math.round(kp * 3) / 3) * 1000) / 1000;
}
