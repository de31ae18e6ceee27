/** Makes a cube from the analyses, and keeps it only if it reproduces their own answer. */
import type { RowFrom } from '../../analytics/catalogue.js';
import type { Row } from '../../analytics/engine/results/table.js';
import { askOf, withoutBlanks, type Request, type Source } from '../ask.js';
import { askHoldings, distinct } from '../lake.js';
import { controlDayOf } from '../questions.js';
import { timeMs } from '../span.js';
import { BINS_MS, CELL_DEG, MEASURES, pick, sliceOf, sumCube, type Cube } from './cube.js';

/** A station-day has up to 15,000 cells. More than this are too slow to load and sum in a page. */
const MAX_STATION_DAYS = 48;
const MARKS: (keyof RowFrom<'slips'> | 'simulated')[] = [
  'storm',
  'storm_phase',
  'flare',
  'flare_class',
  'burst',
  'simulated',
];

/** Medians may differ in the last bit. */
function sameRows(a: Row[], b: Row[]): boolean {
  const same = (x: Row[string], y: Row[string]): boolean =>
    x === y || (typeof x === 'number' && typeof y === 'number' && Math.abs(x - y) <= 1e-12 * Math.abs(x));
  return a.length === b.length && a.every((row, at) => Object.keys(row).every((name) => same(row[name], b[at][name])));
}

async function askMarks({ analysis, flags }: Request, source: Source): Promise<Cube['marks']> {
  const marks: Cube['marks'] = {};
  for (const bin of Object.keys(BINS_MS)) {
    const everything = { day: flags.day, 'min-elevation': 'none', interval: 'native' };
    const { rows } = await source({ analysis, flags: { ...everything, by: 'time', bin, bootstrap: '0' } });
    marks[bin] = Object.fromEntries(rows.map((row) => [String(row.time), pick(MARKS, row)]));
  }
  return marks;
}

export async function buildCube(whole: Request, source: Source): Promise<Cube | undefined> {
  const { analysis, flags } = whole;
  const days = flags.day.split(',');
  const held = (await askHoldings(askOf(source), days)).stored.filter(
    ({ day, station }) => days.includes(String(day)) && (flags.station?.split(',').includes(String(station)) ?? true),
  );
  if (held.length === 0 || held.length * (flags.control ? 2 : 1) > MAX_STATION_DAYS) return undefined;

  const { rows, ...reference } = await source(whole);
  if (rows.length === 0) return undefined;
  const controlDay = controlDayOf(flags, reference);
  const angles = flags['min-elevation'] === 'none' ? ['solar_zenith'] : ['solar_zenith', 'elevation'];
  const keys = [...new Set(['station', 'system', ...flags.by.split(','), ...angles])];
  // The same station-days as with --control, so the same thinning; but cells that only the control day has are kept.
  const fine = await source({
    analysis,
    flags: withoutBlanks({
      ...flags,
      ...{ control: '', day: [...days, controlDay ?? ''].join(), station: distinct(held, 'station').join() },
      ...{ by: keys.join(), bin: '5m', 'elevation-step': String(CELL_DEG), 'zenith-step': String(CELL_DEG) },
    }),
  });
  const { denominator, parts } = MEASURES[analysis]!;
  const timesMs = new Map(distinct(fine.rows, 'time').map((time) => [time, timeMs(time)]));
  const names = [...keys, denominator, ...parts];
  const cells = fine.rows.map((row) => Object.assign(pick(names, row), { time: timesMs.get(String(row.time))! }));
  const cube = { ...reference, cells, controlDay, marks: await askMarks(whole, source) };
  return sameRows(rows, sumCube(cube, sliceOf(whole)!).rows) ? cube : undefined;
}
