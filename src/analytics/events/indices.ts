/** The `indices` analysis: geomagnetic, solar-wind and solar series, ready to draw. */
import { z } from 'zod';
import { INDICES, type IndexName } from '../../gnss/space-weather/indices.js';
import { formatTime } from '../../gnss/time.js';
import { defineAnalysis } from '../engine/analysis.js';
import { DURATION, listOf, oneOf, optional } from '../engine/parameters.js';
import { column, minor, type RowOf } from '../engine/results/table.js';
import { checkSize } from '../engine/session.js';
import { describeOrigin, originOf, piecesOf, readIndex, type IndexSeries } from './stored-series.js';
import { askedSpans, utcRangeFlags } from './utc-range.js';

export { readIndex, type IndexName };

const COLUMNS = {
  index: column.text('Name of the index'),
  time_utc: column.time('Start of the interval or bin'),
  step_s: column.number('Length of the interval or bin', 's'),
  value: column.number('The value, or its mean over the bin'),
  min: column.number('Lowest value in the bin'),
  max: column.number('Highest value in the bin'),
  samples: minor(column.integer('Values in the bin')),
  unit: column.text('Of value, min and max'),
  source: column.text('Publisher and version; in a bin, the least trusted'),
};

interface Bin {
  utcS: number;
  stepS: number;
  /** Of value times seconds, so that a mean is over time where steps differ. */
  sum: number;
  coveredS: number;
  min: number;
  max: number;
  samples: number;
  origin: number;
}

/** A value as wide as a bin, or wider, keeps its own interval. One that two pieces share is taken once. */
function addToBins(bins: Bin[], series: IndexSeries, binS: number, afterUtcS: number): void {
  series.value.forEach((value, row) => {
    const [timeS, ownS, origin] = [series.utcS[row], series.stepS[row], series.origin[row]];
    if (timeS <= afterUtcS) return;
    const [utcS, stepS] = ownS >= binS ? [timeS, ownS] : [Math.floor(timeS / binS) * binS, binS];
    if (bins.at(-1)?.utcS !== utcS)
      bins.push({ utcS, stepS, sum: 0, coveredS: 0, min: value, max: value, samples: 0, origin });
    const bin = bins.at(-1)!;
    bin.sum += value * ownS;
    bin.coveredS += ownS;
    bin.min = Math.min(bin.min, value);
    bin.max = Math.max(bin.max, value);
    bin.origin = Math.max(bin.origin, origin);
    bin.samples++;
  });
}

function rowOf(
  index: IndexName,
  { utcS, stepS, sum, coveredS, min, max, samples, origin }: Bin,
): RowOf<typeof COLUMNS> {
  const value = min === max ? min : sum / coveredS;
  return {
    index,
    time_utc: formatTime(utcS),
    step_s: stepS,
    value,
    min,
    max,
    samples,
    unit: INDICES[index].unit || null,
    source: describeOrigin(origin),
  };
}

export const indices = defineAnalysis({
  name: 'indices',
  summary: 'Dst, SYM-H, Kp, F10.7, solar wind, X-ray and radio flux, from the best source for each time',
  parameters: z.strictObject({
    index: listOf(
      oneOf(Object.keys(INDICES) as IndexName[], 'names'),
      `any of ${Object.keys(INDICES).join(', ')}`,
      'dst,kp',
    ),
    ...utcRangeFlags,
    bin: optional(DURATION, 'width of time bins, each with its mean, lowest and highest value'),
  }),
  columns: COLUMNS,
  async compute(session, parameters) {
    let rows: RowOf<typeof COLUMNS>[] = [];
    for (const name of parameters.index) {
      const { table } = INDICES[name];
      const bins: Bin[] = [];
      let lastUtcS = -Infinity;
      for (const piece of askedSpans(parameters).flatMap((span) => piecesOf(session, table, span))) {
        const series = await readIndex(session, name, piece.startUtcS, piece.endUtcS);
        addToBins(bins, series, parameters.bin ?? 0, lastUtcS);
        lastUtcS = series.utcS.at(-1) ?? lastUtcS;
        checkSize(rows.length + bins.length, session.options.maxRows);
      }
      if (bins.length === 0)
        session.note('missing-input', `The lake has no ${name} for this time; \`slipscope ingest\` reads its files.`);
      if (bins.some(({ origin }) => originOf(origin).publisher === 'GOES 8-15')) {
        session.note(
          'flux-scale',
          'X-ray flux is on the true scale: values of GOES 8 to 15 are divided by 0.7 (long) or 0.85 (short).',
        );
      }
      rows = rows.concat(bins.map((bin) => rowOf(name, bin)));
    }
    return { names: Object.keys(COLUMNS), rows };
  },
});
