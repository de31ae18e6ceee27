/** RINEX 2 leaves the unit of SNR to the receiver, and old ones do not write dB-Hz. */

export type SnrUnit = 'dB-Hz' | 'AMU' | 'V/V' | 'unknown';

/** Of a signal's values over a day. */
export interface SnrSpread {
  median: number;
  p90: number;
}

/** No ground receiver sees more, and one with open sky sees more than this of some satellite. */
const STRONGEST_DB_HZ = 65;
const WEAKEST_DB_HZ = 30;
/** RINEX's one-digit signal strength, which some converters write as S1 and S2. */
const MAX_SSI = 9;

/** The station's unit, judged on L1, where the signal is strongest. `declared` is SIGNAL STRENGTH UNIT. */
export function detectSnrUnit(receiver: string, declared: string, { median, p90 }: SnrSpread): SnrUnit {
  if (p90 <= MAX_SSI) return 'unknown';
  if (p90 > STRONGEST_DB_HZ) return /\b(AOA|ROGUE|TURBOROGUE|BLACKJACK)\b/i.test(receiver) ? 'V/V' : 'unknown';
  if (declared === 'DBHZ') return 'dB-Hz';
  if (/^TRIMBLE 4[0-8]00/i.test(receiver) && median < WEAKEST_DB_HZ) return 'AMU';
  return p90 >= WEAKEST_DB_HZ ? 'dB-Hz' : 'unknown';
}

/** A station that writes dB-Hz on L1 may still write something else on another signal. */
export function fitsUnit(unit: SnrUnit, { p90 }: SnrSpread): boolean {
  return unit !== 'dB-Hz' || (p90 > MAX_SSI && p90 <= STRONGEST_DB_HZ);
}

/**
 * Both are amplitudes, so dB-Hz = 20 log₁₀(value) + offset. Trimble's TSIP reference gives 27 for its amplitude units.
 * Rogue receivers give the voltage ratio V over one second, and C/N₀ = V² / 2.
 */
export const AMPLITUDE_OFFSETS_DB = { AMU: 27, 'V/V': -10 * Math.log10(2) };

export function toDbHz(unit: SnrUnit, value: number): number {
  if (unit === 'unknown' || !(value > 0)) return NaN;
  return unit === 'dB-Hz' ? value : 20 * Math.log10(value) + AMPLITUDE_OFFSETS_DB[unit];
}
