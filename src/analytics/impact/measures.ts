/** What an event can change, and how each is scored at one station in one tile. docs/impact.md gives the reasons. */

export interface Measure {
  /** As the subject of "… rose". */
  label: string;
  /** SQL for one satellite's score, from its `bins`, the `hits` among them, `count`, `total` and its `highest` bin. */
  scoreSql: string;
  /** SQL that pools the list `scores` of a station's satellites. */
  poolSql: string;
  /** To the scale on which quiet scatter is about even, and back. */
  scale(score: number): number;
  unscale(value: number): number;
  /** On that scale: the scatter assumed of one station's quiet tiles, and the least rise that counts as an effect. */
  priorSd: number;
  minExcess: number;
  /** Of the level that is reported: `count` over `total`, times `factor`. */
  unit: string;
  factor: number;
}

/** Slips come in runs, so a satellite scores half for having any, and at most as much again for how long it lasts. */
const counted = (label: string): Measure => ({
  label,
  scoreSql: '((hits > 0)::INTEGER + hits / bins) / 2',
  poolSql: 'list_avg(scores)',
  scale: (share) => Math.asin(Math.sqrt(Math.min(1, share))),
  unscale: (angle) => Math.sin(Math.min(Math.PI / 2, Math.max(0, angle))) ** 2,
  priorSd: 0.15,
  minExcess: 0,
  unit: '%',
  factor: 100,
});

export const MEASURES = {
  slips: counted('slips'),
  outages: counted('outages'),
  jumps: counted('unflagged jumps'),
  snr: {
    label: 'SNR',
    scoreSql: 'highest',
    poolSql: 'list_median(scores)',
    scale: (depthDb) => depthDb,
    unscale: (depthDb) => depthDb,
    priorSd: 0.5,
    minExcess: 2,
    unit: 'dB',
    factor: 1,
  },
  roti: {
    label: 'ROTI',
    scoreSql: 'count / total',
    poolSql: 'list_avg(scores)',
    scale: (roti) => Math.log(Math.max(roti, 0.001)),
    unscale: Math.exp,
    priorSd: 0.25,
    minExcess: Math.log(1.5),
    unit: 'TECU/min',
    factor: 1,
  },
} satisfies Record<string, Measure>;

export type ScoredMeasure = keyof typeof MEASURES;
export type MeasureName = ScoredMeasure | 'tec';

export const TRACKING_MEASURES = ['slips', 'outages', 'jumps', 'snr'] as const;
export const isCounted = (name: MeasureName): boolean => name === 'slips' || name === 'outages' || name === 'jumps';

/** How the 5% is shared out, by what bursts and storms are known to do. It is fixed before any data is seen. */
export const SHARES: Record<'whole' | 'scan', Record<MeasureName, number>> = {
  whole: { slips: 0.5, outages: 0.1, jumps: 0.1, snr: 0.2, roti: 0.1, tec: 0 },
  scan: { slips: 0.2, outages: 0.1, jumps: 0.1, snr: 0.05, roti: 0.35, tec: 0.2 },
};
