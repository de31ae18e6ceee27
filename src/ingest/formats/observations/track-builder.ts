/** A track that grows as rows arrive. */
import { emptyTrack, sliceTrack, TRACK_COLUMNS, type Track, type TrackName } from '../../../gnss/observations/track.js';

export class TrackBuilder {
  length = 0;
  private track: Track | undefined = undefined;

  constructor(private readonly name: TrackName) {}

  /** Columns with room for `rows` more. The caller writes them from `length` on, then moves `length`. */
  reserve(rows: number, isLast = false): Track {
    const { track, length } = this;
    if (track && track.epoch.length >= length + rows) return track;
    const larger = emptyTrack(this.name, (isLast ? 1 : 2) * (length + rows));
    if (track) for (const column of TRACK_COLUMNS) larger[column].set(track[column].subarray(0, length));
    return (this.track = larger);
  }

  /** Nothing may be added afterwards. */
  finish(): Track {
    const track = this.reserve(0);
    return track.epoch.length === this.length ? track : sliceTrack(track, 0, this.length);
  }
}
