/** Finds epochs whose time cannot be right. RINEX has no checksum, so a garbled digit shows only against its neighbours. */
import type { Warnings } from '../../../base/problems.js';
import { samplingIntervalS } from '../../../gnss/observations/sampling.js';
import { copyRow, sliceTrack, type Epoch, type Track } from '../../../gnss/observations/track.js';
import { formatTime, SECONDS_PER_DAY, TICKS_PER_SECOND } from '../../../gnss/time.js';

export function gpsSOf({ day, ticks }: Pick<Epoch, 'day' | 'ticks'>): number {
  return day * SECONDS_PER_DAY + ticks / TICKS_PER_SECOND;
}

/** Two epochs that merely changed places leave no empty slot between their neighbours, and are believed. */
function isMisdated(timesS: Float64Array, index: number, intervalS: number): boolean {
  const timeS = timesS[index];
  if (index === 0 || index === timesS.length - 1) {
    const inward = index === 0 ? 1 : -1;
    const [nextS, furtherS] = [timesS[index + inward], timesS[index + 2 * inward]];
    return Math.abs(timeS - nextS) > SECONDS_PER_DAY && Math.abs(nextS - furtherS) <= 3600;
  }
  const beforeS = timesS[index - 1];
  const afterS = timesS[index + 1];
  const outsideS = Math.max(beforeS - timeS, timeS - afterS);
  const slots = Math.round((afterS - beforeS) / intervalS);
  return afterS >= beforeS && outsideS > 0 && (slots === 2 || outsideS > SECONDS_PER_DAY);
}

function removeRows(track: Track, places: Int32Array): Track {
  let length = 0;
  for (let row = 0; row < track.epoch.length; row++) {
    const place = places[track.epoch[row]];
    if (place >= 0) copyRow(track, row, track, length++, place);
  }
  return sliceTrack(track, 0, length);
}

/** Returns the epochs that stay, and takes the others' rows out of `tracks`. Warns of every leap in time. */
export function dropMisdated(epochs: Epoch[], lines: number[], tracks: Track[], warnings: Warnings): Epoch[] {
  const timesS = new Float64Array(epochs.map(gpsSOf));
  const intervalS = samplingIntervalS(epochs);
  const places = new Int32Array(epochs.length).fill(-1);
  const kept: Epoch[] = [];
  let lastS = NaN;
  for (let index = 0; index < timesS.length; index++) {
    const timeS = timesS[index];
    if (isMisdated(timesS, index, intervalS)) {
      const nearS = timesS[index === 0 ? 1 : index - 1];
      const problem = `expected an epoch next to ${formatTime(nearS)}, found ${formatTime(timeS)}`;
      warnings.add(`${problem}; it is left out`, lines[index]);
      continue;
    }
    if (timeS < lastS || timeS - lastS > SECONDS_PER_DAY) {
      const leap = `time ${timeS < lastS ? 'goes back' : 'jumps'} from ${formatTime(lastS)} to ${formatTime(timeS)}`;
      warnings.add(`${leap}; the epochs are kept as dated`, lines[index]);
    }
    lastS = timeS;
    places[index] = kept.push(epochs[index]) - 1;
  }
  if (kept.length < epochs.length) tracks.forEach((track, index) => (tracks[index] = removeRows(track, places)));
  return kept;
}
