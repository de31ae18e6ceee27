/** Carriers and signals. A signal is a RINEX 3 band digit and tracking letter: `1C`, `2W`. */
import type { SystemLetter } from './systems.js';

export const SPEED_OF_LIGHT_M_S = 299_792_458;

interface Carrier {
  band: string;
  megahertz: number;
  /** GLONASS FDMA: the shift per frequency channel. */
  channelStepMegahertz?: number;
  /** Tracking letters, best first, for choosing a band's primary signal. */
  order: string;
}

/** RINEX 4.02 tables 10 to 16. Where two carriers share a band, the one listed first leads. */
const CARRIERS: Record<SystemLetter, [digit: string, carrier: Carrier][]> = {
  G: [
    ['1', { band: 'L1', megahertz: 1575.42, order: 'CWPYLSXMN' }],
    ['2', { band: 'L2', megahertz: 1227.6, order: 'WPLSXYDCMN' }],
    ['5', { band: 'L5', megahertz: 1176.45, order: 'QXI' }],
  ],
  R: [
    ['1', { band: 'L1', megahertz: 1602, channelStepMegahertz: 0.5625, order: 'CP' }],
    ['2', { band: 'L2', megahertz: 1246, channelStepMegahertz: 0.4375, order: 'PC' }],
    ['3', { band: 'L5', megahertz: 1202.025, order: 'QXI' }],
    ['4', { band: 'G1a', megahertz: 1600.995, order: 'BXA' }],
    ['6', { band: 'G2a', megahertz: 1248.06, order: 'BXA' }],
  ],
  E: [
    ['1', { band: 'L1', megahertz: 1575.42, order: 'CXBZA' }],
    ['5', { band: 'L5', megahertz: 1176.45, order: 'QXI' }],
    ['7', { band: 'E5b', megahertz: 1207.14, order: 'QXI' }],
    ['8', { band: 'E5', megahertz: 1191.795, order: 'QXI' }],
    ['6', { band: 'E6', megahertz: 1278.75, order: 'CXBZA' }],
  ],
  C: [
    ['2', { band: 'L1', megahertz: 1561.098, order: 'IXQ' }],
    ['1', { band: 'L1', megahertz: 1575.42, order: 'PXDLZS' }],
    ['5', { band: 'L5', megahertz: 1176.45, order: 'PXD' }],
    ['7', { band: 'B2b', megahertz: 1207.14, order: 'IXQDZP' }],
    ['8', { band: 'B2', megahertz: 1191.795, order: 'PXD' }],
    ['6', { band: 'B3', megahertz: 1268.52, order: 'IXQPZD' }],
  ],
  J: [
    ['1', { band: 'L1', megahertz: 1575.42, order: 'CELXSZB' }],
    ['2', { band: 'L2', megahertz: 1227.6, order: 'LXS' }],
    ['5', { band: 'L5', megahertz: 1176.45, order: 'QXIPZD' }],
    ['6', { band: 'L6', megahertz: 1278.75, order: 'LXSZE' }],
  ],
  I: [
    ['1', { band: 'L1', megahertz: 1575.42, order: 'PXD' }],
    ['5', { band: 'L5', megahertz: 1176.45, order: 'AXBC' }],
    ['9', { band: 'S', megahertz: 2492.028, order: 'AXBC' }],
  ],
  S: [
    ['1', { band: 'L1', megahertz: 1575.42, order: 'C' }],
    ['5', { band: 'L5', megahertz: 1176.45, order: 'QXI' }],
  ],
};

export const BANDS = [...new Set(Object.values(CARRIERS).flatMap((list) => list.map(([, carrier]) => carrier.band)))];

function carrierOf(system: SystemLetter, signal: string): Carrier | undefined {
  return CARRIERS[system].find(([digit]) => digit === signal[0])?.[1];
}

/** `L1`, `L2` and `L5` line the systems up; other carriers keep their own names. Undefined for an unknown carrier. */
export function bandOf(system: SystemLetter, signal: string): string | undefined {
  return carrierOf(system, signal)?.band;
}

/** NaN for an unknown carrier, and for GLONASS FDMA without its channel (−7 to 6). */
export function frequencyHz(system: SystemLetter, signal: string, glonassChannel?: number): number {
  const carrier = carrierOf(system, signal);
  if (!carrier) return NaN;
  const step = carrier.channelStepMegahertz;
  return (carrier.megahertz + (step === undefined ? 0 : step * (glonassChannel ?? NaN))) * 1e6;
}

/** Lower is better. A band's primary signal is its best-ranked one that has any phase. */
export function signalRank(system: SystemLetter, signal: string): number {
  const position = CARRIERS[system].findIndex(([digit]) => digit === signal[0]);
  if (position < 0) return 1000;
  const letter = CARRIERS[system][position][1].order.indexOf(signal[1]);
  return position * 100 + (letter < 0 ? 99 : letter);
}
