/** Code multipath and noise, by teqc's combination (Estey and Meertens 1999, GPS Solutions 3(1), 42–49). */
import { CarrierPair } from './combinations.js';
import { longestGapS, type Timeline } from './jumps/phases.js';

/** teqc averages 50 points, which at the usual 30 s is this long. A fixed time keeps faster stations comparable. */
const WINDOW_S = 1500;
/** A larger change from one epoch to the next is a slip that nothing marked, or a clock step in the code alone. */
const MAX_STEP_M = 10;

/** One satellite, by epoch. NaN is missing. */
export interface CodeAndPhases {
  /** On carrier a. */
  codeM: Float64Array;
  phaseACycles: Float64Array;
  phaseBCycles: Float64Array;
  aHz: number;
  bHz: number;
}

/** MPab = Pa − (1 + 2/(α − 1)) Φa + 2/(α − 1) Φb, with α = (fa/fb)²: free of range, clocks and ionosphere. */
export function multipathCombinationM({ codeM, phaseACycles, phaseBCycles, aHz, bHz }: CodeAndPhases): Float64Array {
  const pair = new CarrierPair(aHz, bHz);
  const delayPerM = 1 / ((aHz / bHz) ** 2 - 1);
  return codeM.map((code, epoch) => {
    const delayM = delayPerM * pair.geometryFreeM(phaseACycles[epoch], phaseBCycles[epoch]);
    return code - pair.wavelengthAM * phaseACycles[epoch] - 2 * delayM;
  });
}

/**
 * The combination less its trailing moving average, which takes the ambiguities out. The average starts afresh where
 * `slipsAt` an epoch, and after a missing value. An arc's first epoch is its own average, and gives NaN.
 */
export function multipathResidualsM(
  combinationM: Float64Array,
  { timeS, intervalS }: Timeline,
  slipsAt: (epoch: number) => boolean,
): Float64Array {
  const residualsM = new Float64Array(combinationM.length).fill(NaN);
  let [oldest, sumM] = [0, 0];
  for (let epoch = 0; epoch < combinationM.length; epoch++) {
    const goesOn =
      Math.abs(combinationM[epoch] - combinationM[epoch - 1]) <= MAX_STEP_M &&
      timeS[epoch] - timeS[epoch - 1] <= longestGapS(intervalS) &&
      !slipsAt(epoch);
    if (!goesOn) [oldest, sumM] = [epoch, 0];
    sumM += combinationM[epoch];
    while (timeS[epoch] - timeS[oldest] >= WINDOW_S) sumM -= combinationM[oldest++];
    if (epoch > oldest) residualsM[epoch] = combinationM[epoch] - sumM / (epoch - oldest + 1);
  }
  return residualsM;
}
