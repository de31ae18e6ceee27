/** Intervals that agree with the test. */
import jStat from 'jstat';
import { MIN_STATIONS } from '../../base/statistics/bootstrap.js';
import type { Finding } from './findings.js';

export interface Estimate {
  ratio: number;
  low: number;
  high: number;
}

/** A smaller p says that there is an effect, but is not trusted to say how large. */
const MIN_SIZING_P = 0.01;

/**
 * Counts alone make an interval too narrow where slips come in runs, and too wide where a few long runs hide a change
 * that every station shares. So it reaches 1 unless the test finds a change, and where the test does find one in the
 * same time and stations, it ends no lower than Miettinen's test-based limit, ratio^(1 − 1.96 / z).
 */
export function reconciled(
  { ratio, low, high }: Estimate,
  finding: Finding | undefined,
  isAsTested: boolean,
): Estimate {
  const isLocal = finding?.kind === 'local rise' && finding.tested.length >= MIN_STATIONS;
  if (!finding || finding.kind === 'none' || (isLocal && !isAsTested))
    return { ratio, low: Math.min(low, 1), high: Math.max(high, 1) };
  if (!isAsTested) return { ratio, low, high };
  const z = -jStat.normal.inv(Math.max(finding.p, MIN_SIZING_P) / 2, 0, 1);
  const limit = (ratio || finding.peak!.ratio) ** (1 - 1.96 / z);
  if (finding.kind.endsWith('fall')) return { ratio, low, high: high < 1 ? high : limit };
  return { ratio, low: low > 1 || !Number.isFinite(limit) ? low : limit, high };
}
