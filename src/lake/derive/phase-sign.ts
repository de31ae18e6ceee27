/** RINEX has phase grow with range. Some converters write it the other way, which would reverse every change of TEC. */
import { groupBy } from '../../base/collections.js';
import { median } from '../../base/statistics/summaries.js';
import { carrierSamplesHz, mostlyNear, SIGN_TOLERANCE } from '../../gnss/observations/carrier.js';
import { microseconds, type DayTrack, type StationDay } from '../station-day.js';
import type { Reversal } from '../state.js';

const MIN_SAMPLES = 2;
/** For a verdict that goes against the rest of the file, or against the carrier. */
const MIN_CLEAR_SAMPLES = 4;
/** A receiver that was away for longer may have come back with other settings. */
const MAX_GAP_S = 120;

export interface PhaseTrack {
  track: DayTrack;
  /** The satellite's tracks. */
  siblings: DayTrack[];
  nominalHz: number;
}

/** Rows of one file within which the sign cannot have changed, and their carrier estimates as fractions of the nominal. */
export interface Stretch {
  track: DayTrack;
  source: number;
  start: number;
  end: number;
  ratios: number[];
}

function stretchesOf({ track, siblings, nominalHz }: PhaseTrack, intervalS: number): Stretch[] {
  const { source: sourceOfRow, epoch, phase } = track;
  const maxGap = Math.max(1, MAX_GAP_S / intervalS);
  const stretches: Stretch[] = [];
  for (let start = 0, end = 0; start < epoch.length; start = end) {
    const source = sourceOfRow?.[start] ?? 0;
    for (let last = -1; end < epoch.length && (!sourceOfRow || sourceOfRow[end] === source); end++) {
      if (Number.isNaN(phase[end])) continue;
      if (last >= 0 && (phase[last] * phase[end] < 0 || epoch[end] - epoch[last] > maxGap)) break;
      last = end;
    }
    const ratios = carrierSamplesHz(track, siblings, intervalS, [start, end]).map((hz) => hz / nominalHz);
    stretches.push({ track, source, start, end, ratios });
  }
  return stretches;
}

const ratiosOf = (stretches: Stretch[]): number[] => stretches.flatMap(({ ratios }) => ratios);

/** Undefined if the range changes too little to tell, as a geostationary satellite's does. */
function runsBackwards(ratios: number[]): boolean | undefined {
  return ratios.length < MIN_SAMPLES ? undefined : mostlyNear(ratios, -1, SIGN_TOLERANCE);
}

function ownVerdict({ ratios }: Stretch): boolean | undefined {
  const sign = [1, -1].find((each) => ratios.length >= MIN_CLEAR_SAMPLES && mostlyNear(ratios, each, SIGN_TOLERANCE));
  return sign === undefined ? undefined : sign < 0;
}

export interface PhaseFindings {
  reversed: Map<DayTrack, Stretch[]>;
  /** Tracks whose phase does not count cycles of their carrier, with how many it counts for each. */
  misfits: Map<DayTrack, number>;
}

/**
 * A file's signal is judged over all of a system's satellites, since a clock drift that is only in the code can make one
 * satellite look reversed. Where the rest show that there is no such drift, each stretch speaks for itself.
 */
export function checkPhases(tracks: PhaseTrack[], intervalS: number): PhaseFindings {
  const [reversed, misfits] = [[] as Stretch[], new Map<DayTrack, number>()];
  const stretches = tracks.flatMap((each) => stretchesOf(each, intervalS));
  for (const ofSource of groupBy(stretches, ({ source }) => source).values()) {
    const asWhole = runsBackwards(ratiosOf(ofSource));
    for (const ofSignal of groupBy(ofSource, ({ track }) => track.satellite[0] + track.signal).values()) {
      const ratios = ratiosOf(ofSignal);
      const [usual, sizes] = [runsBackwards(ratios) ?? asWhole, ratios.map(Math.abs)];
      const fitsCarrier = mostlyNear(sizes, 1, SIGN_TOLERANCE);
      for (const stretch of ofSignal) {
        if ((fitsCarrier ? ownVerdict(stretch) : undefined) ?? usual) reversed.push(stretch);
      }
      if (fitsCarrier || sizes.length < MIN_CLEAR_SAMPLES) continue;
      const size = median(sizes);
      if (mostlyNear(sizes, size, SIGN_TOLERANCE)) for (const { track } of ofSignal) misfits.set(track, size);
    }
  }
  return { reversed: groupBy(reversed, ({ track }) => track), misfits };
}

/** A copy: the recorded phases stay as written. */
export function withPhasesTurned(track: DayTrack, stretches: Stretch[]): DayTrack {
  const phase = track.phase.slice();
  for (const { start, end } of stretches) for (let row = start; row < end; row++) phase[row] = -phase[row];
  return { ...track, phase };
}

/** One track's reversed stretches, with those of a file that follow each other joined. */
export function reversalsOf({ day, sources, epochs }: StationDay, stretches: Stretch[]): Reversal[] {
  const reversals: Reversal[] = [];
  stretches.forEach(({ track, source, start, end }, at) => {
    const [firstUs, lastUs] = [start, end - 1].map((row) => microseconds(day, epochs[track.epoch[row]].ticks));
    const before = stretches[at - 1] as Stretch | undefined;
    const isOwn = (each: number): boolean => each === source;
    const follows =
      before?.source === source &&
      (before.end === start || track.source?.subarray(before.end, start).some(isOwn) === false);
    if (follows) reversals.at(-1)!.lastUs = lastUs;
    else reversals.push({ source: sources[source].hash, firstUs, lastUs });
  });
  return reversals;
}
