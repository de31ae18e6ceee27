/** What a reader of block comparisons must know before quoting one. */
import { groupBy, listSome } from '../../base/collections.js';
import { parseDay } from '../../gnss/time.js';
import { inList } from '../engine/dimension.js';
import type { Selection } from '../engine/selection/selection.js';
import type { Session } from '../engine/session.js';
import type { Figures } from './block-figures.js';
import type { Comparison } from './block-pairs.js';
import { FLEX_SIGNALS } from './flex-power.js';

export interface Compared extends Figures, Record<'system' | 'subject' | 'reference' | 'signal', string> {
  compare: Comparison;
  control_includes_flex?: boolean;
}

/** Steigenberger, Thölert and Montenbruck (2019), GPS Solutions 23, 8. */
const WEAK_MODE = { fromDay: parseDay('2017-01-01'), toDay: parseDay('2020-03-01') };

const MAX_NAMED = 12;
const distinct = (names: string[]): string => listSome([...new Set(names)].sort(), MAX_NAMED);

export function noteLoneVehicles(session: Session, rows: Compared[]): void {
  const sides = rows.flatMap((row) => [
    { name: row.subject, satellites: row.subjects },
    { name: row.reference, satellites: row.references },
  ]);
  const lone = [...groupBy(sides, ({ name }) => name)].flatMap(([name, all]) => {
    const alone = all.filter(({ satellites }) => satellites.length === 1);
    if (alone.length === 0 || name === 'all') return [];
    const where = alone.length < all.length ? ', in some rows' : '';
    return `${name} (${distinct(alone.map(({ satellites }) => satellites[0]))}${where})`;
  });
  if (lone.length > 0) {
    session.note(
      'one-vehicle',
      `Each of these is one vehicle, so its figures describe that satellite and not its kind: ${distinct(lone)}.`,
    );
  }
}

/** With `isGrouped`, there may be too many rows to name. */
export function noteDecisiveVehicles(session: Session, rows: Compared[], isGrouped: boolean): void {
  const swayed = rows.filter((row) => row.compare === 'generation' && row.slips_due_to !== null);
  if (isGrouped && swayed.length > 0) {
    const names = distinct(swayed.map((row) => row.slips_due_to!));
    return session.note(
      'one-vehicle',
      `In some rows one vehicle alone decides a generation's slip ratio: ${names}. See \`slips_due_to\`.`,
    );
  }
  for (const ofPair of groupBy(swayed, (row) => `${row.subject} ${row.reference} ${row.slips_due_to}`).values()) {
    const [{ subject, reference, slips_due_to: satellite }] = ofPair;
    const ratios = ofPair.map(
      (row) =>
        `${row.signal} ${row.slip_ratio!.toFixed(2)} (${row.slip_ratio_without?.toFixed(2) ?? 'none'} without it)`,
    );
    session.note(
      'one-vehicle',
      `${satellite} alone decides the slip ratio of ${subject} to ${reference}: ${listSome(ratios, 4)}.`,
    );
  }
}

/** Reads `cells`, and so covers the control day too. */
export async function noteFlexPower({ session, states }: Selection, rows: Compared[]): Promise<void> {
  if (!rows.some(({ system }) => system === 'GPS')) return;
  const days = await session.rows<{ station: string; setting: 'unknown' | 'always' | 'partly' | 'never' }>(`
    SELECT DISTINCT station, CASE WHEN NOT bool_or(is_judged) THEN 'unknown' WHEN bool_and(is_always_flexed) THEN 'always'
      WHEN sum(flex_samples + flex_observations) > 0 THEN 'partly' ELSE 'never' END AS setting
    FROM cells WHERE can_flex AND ${inList('signal', FLEX_SIGNALS)} GROUP BY station, day`);
  const stationsWith = (wanted: string): string[] =>
    days.filter(({ setting }) => setting === wanted).map(({ station }) => station);
  const [unknown, always, partly] = ['unknown', 'always', 'partly'].map(stationsWith);
  if (partly.length > 0) {
    session.note(
      'flex-power',
      'GPS flex power raised P(Y) on IIR-M and IIF for part of the time. Those samples are left out of the figures; ' +
        '`flex_percent` and `flex_step_db` describe them, and the difference in `snr_with_flex_db` includes them.',
    );
  }
  if (rows.some((row) => row.includes_flex || row.control_includes_flex)) {
    const where = always.length > 0 ? ` at ${distinct(always)}` : ' in some rows';
    session.note(
      'flex-power',
      `GPS flex power was on nearly all the time${where} and cannot be separated, so the difference includes it ` +
        'in rows marked `includes_flex`. On P(Y) it adds some 6 to 10 dB to IIR-M and IIF.',
    );
  } else if (always.length > 0) {
    session.note(
      'flex-power',
      `Days with flex power on nearly all the time at ${distinct(always)} are left out of the rows that it touches.`,
    );
  }
  if (days.length > 0 && states.some(({ day }) => day >= WEAK_MODE.fromDay && day < WEAK_MODE.toDay)) {
    session.note(
      'flex-power',
      'From 2017 to February 2020 a weak mode of flex power raised L1 on IIF by about 2.5 dB over some regions. ' +
        'It is too small to separate, and stays in the figures.',
    );
  }
  if (unknown.length > 0) {
    session.note(
      'flex-power',
      `Flex power cannot be judged at ${distinct(unknown)}, so the figures include any that was on. ` +
        'Judging it needs orbits, and P(Y) SNR from other blocks than IIR-M and IIF.',
    );
  }
}
