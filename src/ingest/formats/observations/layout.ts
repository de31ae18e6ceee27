/** Which signal and observable each field of a satellite's record holds. */
import type { Observable } from '../../../gnss/observations/track.js';
import type { SystemLetter } from '../../../gnss/systems.js';
import { ALL, type Header } from './header.js';

/** A signal's fields in the record; −1 where it has none. */
export interface SignalFields extends Record<Observable, number> {
  signal: string;
  inferred: boolean;
}

export interface Layout {
  fieldCount: number;
  signals: SignalFields[];
  /** Turns a field's digits, read as a whole number, into its value: 1000 times the scale factor. */
  divisors: Float64Array;
  /** Types that are declared but not stored. */
  ignored: string[];
}

const OBSERVABLE_OF: Record<string, Observable> = { C: 'code', P: 'code', L: 'phase', D: 'doppler', S: 'snr' };

/** RINEX 2.12 and 2.20 give the civil signals letters of their own. */
const LETTERED_SIGNALS: Record<string, string> = { A: '1C', B: '1X', C: '2X', D: '2C' };

/** RINEX 2 names no tracking mode. Phase, Doppler and SNR are taken to come from C/A on L1 and from P on L2. */
function inferSignal(system: SystemLetter, [kind, band]: string, declared: string[]): string {
  if (band in LETTERED_SIGNALS) return LETTERED_SIGNALS[band];
  if (kind === 'P') return band + (system === 'R' ? 'P' : 'W');
  if (system === 'C') return band + (band === '5' || band === '8' ? 'X' : 'I');
  if (system === 'I') return `${band}A`;
  if (system === 'E' || (band !== '1' && band !== '2')) return `${band}X`;
  const civil = band === '1' || system === 'R' ? 'C' : 'X';
  if (system !== 'G' && system !== 'R') return band + civil;
  const has = (type: string): boolean => declared.includes(type);
  const tracksP =
    band === '1' ? has(`${kind}A`) || (has('P1') && !has('C1')) : has('P2') || has(`${kind}C`) || !has('C2');
  return band + (kind !== 'C' && tracksP ? (system === 'G' ? 'W' : 'P') : civil);
}

/** Undefined if the header lists no types for the system. */
export function layoutOf(header: Header, system: SystemLetter): Layout | undefined {
  const key = header.version < 3 ? ALL : system;
  const types = header.types.get(key);
  if (!types?.length) return undefined;
  const signals = new Map<string, SignalFields>();
  const ignored: string[] = [];
  types.forEach((type, field) => {
    // X holds the receiver's channel number, which is no observation.
    if (type.startsWith('X')) return;
    if (!/^([CLDS][1-9][A-Z]|[CPLDS][1-9A-D])$/.test(type)) return void ignored.push(type);
    const inferred = type.length === 2;
    const signal = inferred ? inferSignal(system, type, types) : type.slice(1);
    const fields = signals.get(signal) ?? { signal, inferred, code: -1, phase: -1, doppler: -1, snr: -1 };
    signals.set(signal, fields);
    if (fields[OBSERVABLE_OF[type[0]]] < 0) fields[OBSERVABLE_OF[type[0]]] = field;
    else ignored.push(type);
  });
  const factorOf = (type: string): number =>
    header.scaleFactors.get(key + type) ?? header.scaleFactors.get(key + ALL) ?? 1;
  return {
    fieldCount: types.length,
    signals: [...signals.values()],
    divisors: Float64Array.from(types, (type) => 1000 * factorOf(type)),
    ignored,
  };
}
