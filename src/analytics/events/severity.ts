import type { SpaceEvent } from './space-event.js';

/** Roughly NOAA's scales from 1 to 5, so that events of different kinds can be put in order. */
export function severity({ kind, peakValue, class: name }: SpaceEvent): number {
  if (kind === 'storm')
    return /^G\d$/.test(name) ? Number(name[1]) : 1.5 * Math.log2(Math.abs(peakValue) / 50) + 1 || 1;
  // M1 is 1 and X20 is 5; a burst of 1,000 sfu is 1, and a million 4.
  return (kind === 'flare' ? 1.74 * Math.log10(peakValue / 1e-5) + 1 : Math.log10(peakValue) - 2) || 1;
}
