/** The carrier that a phase was really counted on, from how it changes against the code: f = c·Δφ / ΔP. */
import { SPEED_OF_LIGHT_M_S } from '../signals.js';
import { codeAt, type Track } from './track.js';

const SAMPLES = 32;
/** Long enough for the range to change by kilometres, and short enough to hold few slips. */
const SPAN_S = 120;
/** Code noise of a metre then errs by under 1%. */
const MIN_RANGE_CHANGE_M = 200;
/** For telling a phase's sign. Covers GLONASS's channels, and code noise. */
export const SIGN_TOLERANCE = 0.02;

/** Such as `G L1C`. */
export const phaseName = (satellite: string, signal: string): string => `${satellite[0]} L${signal}`;

export const reversedWarning = (names: string): string =>
  `the phase of ${names} runs against the code; its sign is reversed for results, and stored as written`;

/** NaN where the range has changed too little. */
export function carrierHz(cycles: number, changeM: number): number {
  return Math.abs(changeM) > MIN_RANGE_CHANGE_M ? (SPEED_OF_LIGHT_M_S * cycles) / changeM : NaN;
}

/**
 * Estimates in hertz, negative where the phase runs against the code, from rows `start` to `end`. Slips and clock
 * steps spoil some. `siblings` are the satellite's tracks, for a phase that has no code of its own.
 */
export function carrierSamplesHz(
  track: Track,
  siblings: Track[],
  intervalS: number,
  [start, end] = [0, track.epoch.length],
): number[] {
  const { epoch, phase } = track;
  const span = Math.max(1, Math.min(Math.ceil(SPAN_S / intervalS), (end - start) >> 2));
  const samplesHz: number[] = [];
  for (let row = start; row + span < end; row += Math.ceil((end - start) / SAMPLES)) {
    const cycles = phase[row + span] - phase[row];
    if (Number.isNaN(cycles)) continue;
    let changeM = track.code[row + span] - track.code[row];
    for (const other of siblings) {
      if (Number.isNaN(changeM)) changeM = codeAt(other, epoch[row + span]) - codeAt(other, epoch[row]);
    }
    const hz = carrierHz(cycles, changeM);
    if (!Number.isNaN(hz)) samplesHz.push(hz);
  }
  return samplesHz;
}

/** Whether most samples are within `tolerance`, a fraction, of `hz`. */
export function mostlyNear(samplesHz: number[], hz: number, tolerance: number): boolean {
  return 2 * samplesHz.filter((sampleHz) => Math.abs(sampleHz / hz - 1) < tolerance).length > samplesHz.length;
}
