/** Slip density over time: by system and band, and for old against new GPS satellites. */
import { groupBy } from '../../base/collections.js';
import { findNote } from '../../base/notes.js';
import type { RowFrom } from '../../analytics/catalogue.js';
import type { Ask } from '../ask.js';
import {
  charted,
  counted,
  describeBin,
  describeCount,
  describeFilters,
  describeSample,
  largest,
  nothing,
  nothingPasses,
  rounded,
  sentences,
} from '../captions.js';
import { isNarrow } from '../charts/frame.js';
import { fromZero, timeChart, topOf, type Panel } from '../charts/time-chart.js';
import type { Figure } from '../figure.js';
import { askStations, distinct, isChosen } from '../lake.js';
import { askDensities, type Densities } from '../questions.js';
import { highestOf, type Point } from '../series.js';
import { timeMs } from '../span.js';
import { BANDS, inOrder, SYSTEM_ORDER } from '../theme.js';
import type { View } from '../view.js';

/** A y axis shorter than this would make a single slip look like an event. */
const MIN_TOP_PERCENT = 1;
const FEW_OBSERVATIONS = 20;

export function askSlips(view: View, ask: Ask, by: string, control = ''): Promise<Densities> {
  return askDensities(view, ask, 'slips', { by, band: BANDS.join(), count: view.count, control });
}

export function densityPoint(
  row: RowFrom<'slips' | 'outages'>,
  series: string,
  widthMs: number,
  prefix: '' | 'control_' = '',
): Point {
  const [some, all] =
    'slips' in row
      ? [row[`${prefix}slips`], row[`${prefix}observations`]]
      : [row[`${prefix}no_signal`], row[`${prefix}expected`]];
  const detail = `${some ?? 0} of ${rounded(all ?? 0)}, ${counted(row[`${prefix}stations`] ?? 0, 'station')}`;
  return { ms: timeMs(row.time), series, value: row[`${prefix}density_percent`], widthMs, detail };
}

function densityPoints(rows: RowFrom<'slips'>[], by: 'band' | 'generation', { binMs, drawnMs }: Densities): Point[] {
  const points = rows.map((row) => densityPoint(row, String(row[by]), binMs));
  return highestOf(points, drawnMs);
}

/** Receivers differ more than days do, so a step where they change is easily taken for an effect. */
function describeTurnover(rows: RowFrom<'slips'>[]): string {
  const days = groupBy(rows, ({ time }) => String(time).slice(0, 10));
  const counts = [...days.values()].map((some) => largest(some, 'stations'));
  const [least, most] = [Math.min(...counts), Math.max(...counts)];
  return least <= 0.75 * most
    ? `The days have from ${least} to ${most} stations, which by itself shifts the level.`
    : '';
}

export function describeSlips(view: View, { rows, binMs, drawnMs }: Densities): string {
  const reduced = drawnMs > binMs ? `; the highest of each ${describeBin(drawnMs)} is drawn` : '';
  const what = `Share of observations with a slip (${describeCount(view)}), in ${describeBin(binMs)} bins${reduced}.`;
  const top = rows.reduce((best, row) => (Number(row.density_percent) > Number(best.density_percent) ? row : best));
  const count = Number(top.observations);
  const caveat =
    Number(top.slips) > 0 &&
    count < FEW_OBSERVATIONS &&
    `The highest value rests on only ${counted(count, 'observation')}.`;
  return sentences(
    what,
    describeFilters(view),
    describeSample(rows, 'observations', 'observation'),
    caveat,
    describeTurnover(rows),
  );
}

/** Names the systems that the stations recorded and the figure lacks. */
export async function describeLeftOut(view: View, ask: Ask, data: Densities): Promise<string> {
  if (view.system) return '';
  const stations = (await askStations(view, ask)).filter((row) => isChosen(view, row.station));
  const drawn = distinct(data.rows, 'system');
  const absent = SYSTEM_ORDER.filter(
    (system) => !drawn.includes(system) && stations.some(({ signals }) => String(signals).includes(system)),
  );
  const orbitless = String(findNote(data, 'records-without-orbit')?.values?.systems ?? '').split(',');
  const [unplaced, filtered] = [true, false].map((is) => absent.filter((system) => orbitless.includes(system) === is));
  return sentences(
    unplaced.length > 0 && `Left out for lack of orbits: ${unplaced.join(', ')}.`,
    filtered.length > 0 && `Left out by the filters: ${filtered.join(', ')}.`,
  );
}

/** GLONASS has no L5; the analyses count its L3 in that band. */
export const bandName = (system: string, band: string): string => (system === 'GLONASS' && band === 'L5' ? 'L3' : band);

export function densityPanel(title: string, points: Point[], heightPx: number): Panel {
  return { title, quantity: 'Slip density', unit: '%', points, heightPx, scale: fromZero(points, MIN_TOP_PERCENT) };
}

function bandsPanel(system: string, points: Point[], heightPx: number): Panel {
  const bands = inOrder(points.map(({ series }) => series));
  const title = `${system} ${bands.map((band) => bandName(system, band)).join(', ')}`;
  return densityPanel(title, points, heightPx);
}

export const slips: Figure = {
  name: 'slips',
  title: 'Slip density by system and band',
  async load(view, ask, canvas) {
    const data = await askSlips(view, ask, 'time,system,band');
    if (data.rows.length === 0) return nothingPasses('phase observations', view, data);
    const systems = inOrder(distinct(data.rows, 'system'));
    const panels = systems.flatMap((system) => {
      const rows = data.rows.filter((row) => row.system === system);
      const points = densityPoints(rows, 'band', data);
      const heightPx = systems.length > 2 ? 84 : 140;
      // Some receivers list L5 and hardly track it, which would flatten the other bands.
      const [l5, others] = [true, false].map((isL5) => points.filter(({ series }) => (series === 'L5') === isL5));
      if (others.length === 0 || topOf(l5, 0) <= 2 * topOf(others, MIN_TOP_PERCENT))
        return bandsPanel(system, points, heightPx);
      return [bandsPanel(system, others, heightPx), bandsPanel(system, l5, 84)];
    });
    const spec = await timeChart(panels, view, ask, canvas);
    const leftOut = await describeLeftOut(view, ask, data);
    return charted(spec, [describeSlips(view, data), 'Where bands coincide, only the last shows.', leftOut], data);
  },
};

export const generations: Figure = {
  name: 'generations',
  title: 'GPS slip density: legacy beside modernized satellites',
  async load(given, ask, canvas) {
    if (given.system && !/^(g|gps)$/i.test(given.system)) {
      return nothing('Legacy and modernized are generations of GPS. Choose GPS, or all systems, to see them.');
    }
    const view = { ...given, system: 'GPS' };
    const answer = await askSlips(view, ask, 'time,band,generation');
    // No legacy satellite transmits L5.
    const data = { ...answer, rows: answer.rows.filter(({ band }) => band !== 'L5') };
    if (data.rows.length === 0) return nothingPasses('phase observations', { ...given, system: '' }, data);
    const panels = inOrder(distinct(data.rows, 'band')).map((band) => {
      const rows = data.rows.filter((row) => row.band === band);
      return densityPanel(`GPS ${band}`, densityPoints(rows, 'generation', data), 170);
    });
    const points = panels.flatMap((panel) => panel.points);
    for (const panel of panels) panel.scale = fromZero(points, MIN_TOP_PERCENT);
    const spec = await timeChart(panels, view, ask, canvas, { columns: isNarrow(canvas) ? 1 : panels.length });
    const which = distinct(data.rows, 'generation').includes('modernized')
      ? 'Legacy is blocks I to IIR, modernized IIR-M and later.'
      : 'No modernized satellite (IIR-M and later, from 2005) is in these data.';
    return charted(spec, [describeSlips(view, data), which], data);
  },
};
