/**
 * A track that grows as rows arrive. A file interleaves hundreds of tracks, so rows are first staged whole, which
 * touches one cache line each, and then dealt out to columns of just the size they need.
 */
import { emptyTrack, sliceTrack, TRACK_COLUMNS, type Track, type TrackName } from './series.js';

/** Code, phase, Doppler, SNR, then the epoch and the flags as two 32-bit words. */
const DOUBLES_PER_ROW = 5;
const STAGE_ROWS = 192;
/** A day at 30 s. A longer track is dealt out as it goes, so that it is never held twice. */
const MOST_STAGES = 15;
/** About 30 MB. */
const MOST_SPARE_STAGES = 4000;

class Stage {
  readonly doubles = new Float64Array(DOUBLES_PER_ROW * STAGE_ROWS);
  readonly words = new Int32Array(this.doubles.buffer);
  rows = 0;
}

/** Kept for the next file, since fresh memory costs page faults. */
const spareStages: Stage[] = [];

const takeStage = (): Stage => spareStages.pop() ?? new Stage();

export class TrackBuilder {
  private stage = takeStage();
  private readonly stages = [this.stage];
  private track: Track | undefined = undefined;
  private length = 0;

  constructor(private readonly name: TrackName) {}

  add(epoch: number, code: number, phase: number, doppler: number, snr: number, lli: number, ssi: number): void {
    if (this.stage.rows === STAGE_ROWS) this.nextStage();
    const { doubles, words } = this.stage;
    const at = DOUBLES_PER_ROW * this.stage.rows++;
    doubles[at] = code;
    doubles[at + 1] = phase;
    doubles[at + 2] = doppler;
    doubles[at + 3] = snr;
    words[2 * at + 8] = epoch;
    words[2 * at + 9] = (lli << 8) | ssi;
  }

  /** Takes back the last row if it is of this epoch. */
  drop(epoch: number): void {
    const { stage } = this;
    if (stage.rows > 0 && stage.words[2 * DOUBLES_PER_ROW * stage.rows - 2] === epoch) stage.rows--;
  }

  /** Nothing may be added afterwards. */
  finish(): Track {
    const track = this.unstage(1);
    return track.epoch.length === this.length ? track : sliceTrack(track, 0, this.length);
  }

  private nextStage(): void {
    if (this.stages.length === MOST_STAGES) this.unstage(2);
    this.stages.push((this.stage = takeStage()));
  }

  /** Empties the stages into the columns. If those must grow, it is to `growth` times what they need. */
  private unstage(growth: number): Track {
    const needed = this.length + (this.stages.length - 1) * STAGE_ROWS + this.stage.rows;
    let { track } = this;
    if (!track || track.epoch.length < needed) {
      const larger = emptyTrack(this.name, growth * needed);
      if (track) for (const column of TRACK_COLUMNS) larger[column].set(track[column].subarray(0, this.length));
      track = this.track = larger;
    }
    for (const stage of this.stages.splice(0)) {
      dealOut(stage, track, this.length);
      this.length += stage.rows;
      stage.rows = 0;
      if (spareStages.length < MOST_SPARE_STAGES) spareStages.push(stage);
    }
    return track;
  }
}

function dealOut({ doubles, words, rows }: Stage, track: Track, firstRow: number): void {
  const { epoch, code, phase, doppler, snr, lli, ssi } = track;
  for (let row = firstRow, at = 0; row < firstRow + rows; row++, at += DOUBLES_PER_ROW) {
    code[row] = doubles[at];
    phase[row] = doubles[at + 1];
    doppler[row] = doubles[at + 2];
    snr[row] = doubles[at + 3];
    epoch[row] = words[2 * at + 8];
    lli[row] = words[2 * at + 9] >> 8;
    ssi[row] = words[2 * at + 9];
  }
}
