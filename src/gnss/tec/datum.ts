/** Biases as Bias-SINEX gives them, split into the receiver's part and the satellite's. */
import { groupBy } from '../../base/collections.js';
import { sum } from '../../base/statistics/summaries.js';
import type { Bias } from './estimate.js';

/**
 * A DSB is the first code's delay less the second's, so it is minus the offset of code TEC. The datum: in nanoseconds
 * the satellite parts of one system and signal pair sum to zero. A satellite alone in its group cannot be split.
 */
export function splitBiases(biases: (Bias & { tecuPerNs: number })[]): object[] {
  return [...groupBy(biases, ({ satellite, signals }) => satellite[0] + signals).values()].flatMap((group) => {
    const meanNs = sum(group.map(({ offsetTecu, tecuPerNs }) => -offsetTecu / tecuPerNs)) / group.length;
    const receiverNs = group.length > 1 ? meanNs : NaN;
    return group.map(({ satellite, signals, offsetTecu, sigmaTecu, tecuPerNs, arcs }) => ({
      ...{ satellite, signals, arcs, datum_satellites: group.length },
      bias_tecu: -offsetTecu,
      sigma_tecu: sigmaTecu,
      receiver_tecu: receiverNs * tecuPerNs,
      satellite_tecu: -offsetTecu - receiverNs * tecuPerNs,
      bias_ns: -offsetTecu / tecuPerNs,
      sigma_ns: sigmaTecu / tecuPerNs,
      receiver_ns: receiverNs,
      satellite_ns: -offsetTecu / tecuPerNs - receiverNs,
    }));
  });
}
