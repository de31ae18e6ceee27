/** `verify`: the lake's own check and repair, and then the TEC that the repair had to drop. */
import { groupBy } from '../../base/collections.js';
import { formatDay } from '../../gnss/time.js';
import { verifyLake, type VerifyOptions, type VerifyReport } from '../../lake/verify/verify.js';
import { runAnalysis } from '../engine/analysis.js';
import { tec } from '../tec/tec.js';

/** Checks every stored file against its checksum. Nothing is mended unless `repair` is set. */
export async function verify(options: VerifyOptions = {}): Promise<VerifyReport> {
  const { report, unsolved } = await verifyLake(options);
  const { lake, jobs, onProgress } = options;
  // Inputs that are still to come would make it out of date at once.
  for (const [day, ids] of groupBy(report.ingestAgain.length > 0 ? [] : unsolved, (id) => id.day)) {
    const station = ids.map((id) => id.station);
    await runAnalysis(tec, { day: formatDay(day), station }, { lake, jobs, onProgress });
  }
  return report;
}
