/**
 * One satellite's records as they were read. A file interleaves hundreds of tracks, so writing each value to its
 * column at once would miss the cache; records are kept whole, and later dealt out a signal at a time.
 */
import { NO_FLAG, type Track } from '../../../gnss/observations/track.js';
import type { Layout, SignalFields } from './layout.js';
import type { TrackBuilder } from './track-builder.js';

const STAGE_VALUES = 4096;
/** About 50 MB: the records of a multi-GNSS day at 30 s. */
export const MAX_STAGES = 1200;

/** A record is its fields' digits and then its epoch; each digit has an LLI and an SSI. */
class Stage {
  readonly digits = new Float64Array(STAGE_VALUES);
  readonly flags = new Uint8Array(2 * STAGE_VALUES);
  used = 0;
}

/** Kept for the next file, since fresh memory costs page faults. */
const spareStages: Stage[] = [];

/** RINEX writes a missing value as blanks or as 0.000. */
function has(digits: Float64Array, record: number, field: number): boolean {
  return field >= 0 && Math.abs(digits[record + field]) > 0;
}

function countRows({ digits, used }: Stage, width: number, { code, phase, doppler, snr }: SignalFields): number {
  let rows = 0;
  for (let at = 0; at < used; at += width) {
    if (has(digits, at, code) || has(digits, at, phase) || has(digits, at, doppler) || has(digits, at, snr)) rows++;
  }
  return rows;
}

/** Returns the row after the last that it wrote. */
function dealOut({ digits, flags, used }: Stage, layout: Layout, fields: SignalFields, to: Track, row: number): number {
  const { fieldCount, divisors } = layout;
  const { code, phase, doppler, snr } = fields;
  const { epoch: epochs, code: codes, phase: phases, doppler: dopplers, snr: snrs, lli: llis, ssi: ssis } = to;
  for (let at = 0; at < used; at += fieldCount + 1) {
    const hasCode = has(digits, at, code);
    const hasPhase = has(digits, at, phase);
    const hasDoppler = has(digits, at, doppler);
    const hasSnr = has(digits, at, snr);
    if (!(hasCode || hasPhase || hasDoppler || hasSnr)) continue;
    epochs[row] = digits[at + fieldCount];
    codes[row] = hasCode ? digits[at + code] / divisors[code] : NaN;
    phases[row] = hasPhase ? digits[at + phase] / divisors[phase] : NaN;
    dopplers[row] = hasDoppler ? digits[at + doppler] / divisors[doppler] : NaN;
    snrs[row] = hasSnr ? digits[at + snr] / divisors[snr] : NaN;
    llis[row] = hasPhase ? flags[2 * (at + phase)] : NO_FLAG;
    const ssi = hasPhase ? flags[2 * (at + phase) + 1] : NO_FLAG;
    ssis[row++] = ssi === NO_FLAG && hasCode ? flags[2 * (at + code) + 1] : ssi;
  }
  return row;
}

export class StagedRecords {
  private readonly stages: Stage[] = [];
  private stage: Stage | undefined = undefined;

  constructor(private readonly layout: Layout) {}

  /** Returns whether it took a new stage. */
  add(epoch: number, digits: Float64Array, flags: Uint8Array): boolean {
    const { fieldCount } = this.layout;
    const isNew = !this.stage || this.stage.used + fieldCount >= STAGE_VALUES;
    if (isNew) this.stages.push((this.stage = spareStages.pop() ?? new Stage()));
    const stage = this.stage!;
    stage.digits.set(digits, stage.used);
    stage.flags.set(flags, 2 * stage.used);
    stage.digits[stage.used + fieldCount] = epoch;
    stage.used += fieldCount + 1;
    return isNew;
  }

  /** Takes back the last record if it is of this epoch. */
  drop(epoch: number): void {
    const { stage } = this;
    if (stage && stage.used > 0 && stage.digits[stage.used - 1] === epoch) stage.used -= this.layout.fieldCount + 1;
  }

  /** Moves the records to their signals' tracks, and returns the number of rows. */
  flush(builderOf: (fields: SignalFields) => TrackBuilder, isLast: boolean): number {
    const { layout, stages } = this;
    let total = 0;
    for (const fields of layout.signals) {
      let rows = 0;
      for (const stage of stages) rows += countRows(stage, layout.fieldCount + 1, fields);
      if (rows === 0) continue;
      const builder = builderOf(fields);
      const track = builder.reserve(rows, isLast);
      for (const stage of stages) builder.length = dealOut(stage, layout, fields, track, builder.length);
      total += rows;
    }
    for (const stage of stages.splice(0)) {
      stage.used = 0;
      if (spareStages.length < MAX_STAGES) spareStages.push(stage);
    }
    this.stage = undefined;
    return total;
  }
}
