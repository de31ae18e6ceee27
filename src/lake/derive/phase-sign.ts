/** RINEX has phase grow with range. Some converters write it the other way, which would reverse every change of TEC. */
import { groupBy } from '../../base/collections.js';
import { carrierSamplesHz, mostlyNear } from '../../gnss/observations/carrier.js';
import type { DayTrack, StationDay } from '../station-day.js';

/** Covers GLONASS's channels, and code noise. */
const TOLERANCE = 0.02;
const MIN_SAMPLES = 2;

export interface PhaseTrack {
  track: DayTrack;
  /** The satellite's tracks. */
  siblings: DayTrack[];
  nominalHz: number;
}

/** One file's share of a track, and its carrier estimates as fractions of the nominal frequency. */
interface Share {
  track: DayTrack;
  source: number;
  ratios: number[];
}

function sharesOf({ track, siblings, nominalHz }: PhaseTrack, intervalS: number): Share[] {
  const { source: sourceOfRow, epoch } = track;
  const shares = new Map<number, Share>();
  for (let start = 0, end = 0; start < epoch.length; start = end) {
    const source = sourceOfRow?.[start] ?? 0;
    if (!sourceOfRow) end = epoch.length;
    else while (end < epoch.length && sourceOfRow[end] === source) end++;
    if (!shares.has(source)) shares.set(source, { track, source, ratios: [] });
    for (const hz of carrierSamplesHz(track, siblings, intervalS, [start, end]))
      shares.get(source)!.ratios.push(hz / nominalHz);
  }
  return [...shares.values()];
}

/** Undefined if the range changes too little to tell, as a geostationary satellite's does. */
function runsBackwards(shares: Share[]): boolean | undefined {
  const ratios = shares.flatMap((share) => share.ratios);
  return ratios.length < MIN_SAMPLES ? undefined : mostlyNear(ratios, -1, TOLERANCE);
}

/**
 * By track, the hashes of the sources whose phase is reversed. A file's signal is judged over all of a system's
 * satellites, since a clock drift that is only in the code can make one satellite look reversed.
 */
export function findReversed(
  { sources }: StationDay,
  tracks: PhaseTrack[],
  intervalS: number,
): Map<DayTrack, string[]> {
  const reversed = new Map<DayTrack, string[]>();
  const shares = tracks.flatMap((each) => sharesOf(each, intervalS));
  for (const ofSource of groupBy(shares, ({ source }) => source).values()) {
    const asWhole = runsBackwards(ofSource);
    for (const ofSignal of groupBy(ofSource, ({ track }) => track.satellite[0] + track.signal).values()) {
      if (!(runsBackwards(ofSignal) ?? asWhole)) continue;
      for (const { track, source } of ofSignal)
        reversed.set(track, [...(reversed.get(track) ?? []), sources[source].hash]);
    }
  }
  return reversed;
}

/** A copy: the recorded phases stay as written. */
export function withPhasesTurned({ sources }: StationDay, track: DayTrack, hashes: string[]): DayTrack {
  const signs = sources.map(({ hash }) => (hashes.includes(hash) ? -1 : 1));
  return { ...track, phase: track.phase.map((cycles, row) => cycles * signs[track.source?.[row] ?? 0]) };
}
