/** GREIS §3.4.6: an epoch's measurement messages, each an array over the satellites of the last [SI]. */
import { frequencyHz, SPEED_OF_LIGHT_M_S } from '../../../gnss/signals.js';
import { measurement, type Measurement } from '../stream/events.js';
import type { LockTimes } from '../stream/lock-times.js';
import type { FieldType } from './frame.js';
import { SIGNALS, type RangeScales, type Slot } from './satellites.js';

/** By signal, the character that stands for it in an identifier. The upper-case forms have `C` for CA/L1. */
const LETTERS = ['c', '1', '2', '3', '5', 'l'];

const IDS = LETTERS.map((lower) => {
  const upper = lower === 'c' ? 'C' : lower;
  return {
    ...{ range: `R${upper}`, shortRange: `r${lower}`, relativeRange: `${upper}R`, shortRelativeRange: `${lower}r` },
    ...{ phase: `P${upper}`, relativePhase: `${upper}P`, shortRelativePhase: `${lower}p` },
    ...{ doppler: `D${upper}`, relativeDoppler: `${lower}d`, snr: `E${upper}`, fineSnr: `${upper}E` },
  };
});

const TYPES: Record<keyof (typeof IDS)[number], FieldType> = {
  ...{ range: 'f8', shortRange: 'i4', relativeRange: 'f4', shortRelativeRange: 'i2' },
  ...{ phase: 'f8', relativePhase: 'f4', shortRelativePhase: 'i4' },
  ...{ doppler: 'i4', relativeDoppler: 'i2', snr: 'u1', fineSnr: 'u1' },
};

/** CA/L1 is what the others are relative to, so it has no such messages. */
const NOT_ARRAYS = ['CR', 'cr', 'cd'];

export const ARRAY_TYPES = new Map<string, FieldType>([
  ...IDS.flatMap((ids) => Object.entries(ids))
    .filter(([, id]) => !NOT_ARRAYS.includes(id))
    .map(([name, id]) => [id, TYPES[name as keyof typeof TYPES]] as const),
  ['TC', 'u2'],
  ['EL', 'i1'],
]);

const MAX_LOCK_S = 0xffff;

export interface RawEpoch {
  /** The receiver's time of day. */
  ofDayS: number;
  slots: (Slot | undefined)[];
  arrays: Map<string, number[]>;
}

/** The receiver writes zero as well as the special values for "no data". */
const first = (...values: number[]): number => values.find((value) => value && Number.isFinite(value)) ?? NaN;

export function measurementsOf(raw: RawEpoch, gpsS: number, scales: RangeScales, locks: LockTimes): Measurement[] {
  const { slots, arrays } = raw;
  const value = (id: string, at: number): number => arrays.get(id)?.[at] ?? NaN;
  const seen = new Set<string>();
  return slots.flatMap((slot, at) => {
    // A receiver with several antennas lists a satellite once for each; the first is kept.
    if (!slot?.satellite || seen.has(slot.satellite)) return [];
    const { system, satellite, channel } = slot;
    seen.add(satellite);
    const [unitS, offsetS] = scales.of(system, () =>
      slots.flatMap((other, place) =>
        other?.system === system
          ? { satellite: other.satellite!, short: value('rc', place), elevationDeg: value('EL', place) }
          : [],
      ),
    );
    const shortS = (id: string): number => value(id, at) * unitS + offsetS;
    const baseS = first(value('RC', at), shortS('rc'));
    const baseHz = frequencyHz(system, SIGNALS[system][0]!, channel);
    return IDS.flatMap((ids, index) => {
      const signal = SIGNALS[system][index];
      if (!signal) return [];
      const hz = frequencyHz(system, signal, channel);
      const rangeS = first(
        value(ids.range, at),
        shortS(ids.shortRange),
        baseS + value(ids.relativeRange, at),
        baseS + value(ids.shortRelativeRange, at) * 1e-11 + 2e-7,
      );
      const phase = first(
        value(ids.phase, at),
        (value(ids.shortRelativePhase, at) * 2 ** -40 + shortS('rc')) * hz,
        (value(ids.relativePhase, at) + value('RC', at)) * hz,
      );
      // GREIS gives the rate of the phase, and RINEX its negative.
      const rate = first(value(ids.doppler, at), ((value(ids.relativeDoppler, at) + value('DC', at)) * hz) / baseHz);
      const snr = first(value(ids.fineSnr, at) / 4, value(ids.snr, at));
      // [TC] times the lock on CA/L1 alone.
      const lockS = index === 0 && !Number.isNaN(phase) ? value('TC', at) : NaN;
      const lost = lockS >= 0 && locks.lost(satellite, gpsS, [lockS, lockS < MAX_LOCK_S ? lockS + 1 : Infinity]);
      const values = { code: rangeS * SPEED_OF_LIGHT_M_S, phase, doppler: -rate * 1e-4, snr, lli: Number(lost) };
      return measurement(satellite, signal, values) ?? [];
    });
  });
}
