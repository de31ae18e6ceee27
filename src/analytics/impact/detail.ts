/** What lies behind one finding: its score in every tile, and at every station. */
import { mean } from '../../base/statistics/summaries.js';
import { siteOf } from '../../lake/state.js';
import { networkSample, sampleAt, standsOut } from './calibration.js';
import type { Design } from './design.js';
import { seriesOf, type Finding, type Question } from './findings.js';
import type { Wording } from './verdict.js';

export function detailRows(question: Question, finding: Finding, design: Design, { shown }: Wording): object[] {
  const { tiles, measure } = question.scores;
  const score = (value: number): number => measure.factor * measure.unscale(value);
  const all = seriesOf(question).flatMap((series) => sampleAt(series, finding.tile!, tiles));
  const pooled = all.filter(({ series }) => finding.kind !== 'local rise' || finding.affected.includes(series.station));
  const together = networkSample(pooled);
  const level = mean(pooled.map(({ references }) => mean(references)));
  const during = tiles.inWindow.flatMap((tile) => {
    const excesses = pooled.flatMap(({ series: { cells }, references }) =>
      cells.has(tile) ? cells.get(tile)!.value - mean(references) : [],
    );
    return excesses.length > 0 ? { part: 'event window', tile, value: level + mean(excesses) } : [];
  });
  const quiet = together.tiles
    .map((tile, at) => ({ part: 'quiet window', tile, value: together.references[at] }))
    .filter(({ tile }) => !tiles.inWindow.includes(tile));
  const windows = [...during, ...quiet].sort((a, b) => a.tile - b.tile);
  return [
    ...windows.map(({ part, tile, value }) => {
      const { fromS, toS } = tiles.spanOf(tile);
      return { part, from: shown(fromS), to: shown(toS), score: score(value), stations: pooled.length };
    }),
    ...all.map((sample) => {
      const { station } = sample.series;
      const { receiver, firmware } = siteOf(design.stations.get(station)!);
      return {
        part: 'station',
        station,
        receiver: receiver || null,
        firmware: firmware || null,
        score: score(sample.value),
        quiet_score: score(mean(sample.references)),
        stands_out: standsOut(sample, measure),
      };
    }),
  ];
}
