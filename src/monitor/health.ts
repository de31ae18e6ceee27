/** Slips and SNR over each minute, counted as `slips` counts them but with the primary signals known so far. */
import { median, quantile } from '../base/statistics/summaries.js';
import type { Site } from '../gnss/observations/site.js';
import { lostLock } from '../gnss/observations/track.js';
import { bandOf, signalRank } from '../gnss/signals.js';
import { detectSnrUnit, toDbHz, type SnrUnit } from '../gnss/snr-units.js';
import { systemOf } from '../gnss/systems.js';
import type { Sighting } from './samples.js';

export const LIVE_BANDS = ['L1', 'L2', 'L5'] as const;
export type Band = (typeof LIVE_BANDS)[number];

interface BandMinute {
  observations: number;
  /** Missing phases and flagged ones. */
  slips: number;
  /** NaN if there is none, or its unit is unknown. */
  snrDbHz: number;
}

export interface SatelliteMinute extends Omit<Sighting, 'signals'> {
  bands: Partial<Record<Band, BandMinute>>;
}

type Tally = Omit<Sighting, 'signals'> & { bands: Map<Band, { observations: number; slips: number; snrs: number[] }> };

/** A satellite that has been away this long is on a new pass. */
const PASS_GAP_S = 3600;
const MIN_FOR_UNIT = 4;

export class Health {
  /** Judged once, on the first minute: a deep fade would make a voltage ratio look like dB-Hz. */
  snrUnit?: SnrUnit;
  private readonly passes = new Map<string, { gpsS: number; primaries: Map<Band, string> }>();
  private tallies = new Map<string, Tally>();

  add(gpsS: number, sightings: Sighting[]): void {
    for (const sighting of sightings) {
      const { satellite, azimuthDeg, elevationDeg, signals } = sighting;
      const bands: Tally['bands'] = this.tallies.get(satellite)?.bands ?? (new Map() as Tally['bands']);
      this.tallies.set(satellite, { satellite, azimuthDeg, elevationDeg, bands });
      for (const [band, primary] of this.primariesOf(gpsS, sighting)) {
        const tally = bands.get(band) ?? bands.set(band, { observations: 0, slips: 0, snrs: [] }).get(band)!;
        const found = signals.find(({ signal }) => signal === primary);
        tally.observations++;
        if (!found || Number.isNaN(found.phase) || lostLock(found.lli)) tally.slips++;
        if (found && found.snr > 0) tally.snrs.push(found.snr);
      }
    }
  }

  /** Ends the minute. */
  close({ receiver, snrUnit: declared }: Site): SatelliteMinute[] {
    const tallies = [...this.tallies.values()];
    this.tallies = new Map();
    const strongest = tallies.flatMap(({ bands }) => bands.get('L1')?.snrs.slice(0, 1) ?? []);
    if (strongest.length >= MIN_FOR_UNIT) {
      this.snrUnit ??= detectSnrUnit(receiver, declared, { median: median(strongest), p90: quantile(strongest, 0.9) });
    }
    const meanDbHz = (snrs: number[]): number =>
      snrs.reduce((sum, snr) => sum + toDbHz(this.snrUnit ?? 'unknown', snr), 0) / snrs.length;
    return tallies.map(({ bands, ...place }) => ({
      ...place,
      bands: Object.fromEntries(
        [...bands].map(([band, { snrs, ...counts }]) => [band, { ...counts, snrDbHz: meanDbHz(snrs) }]),
      ),
    }));
  }

  private primariesOf(gpsS: number, { satellite, signals }: Sighting): Map<Band, string> {
    const pass = this.passes.get(satellite);
    const primaries = pass && gpsS - pass.gpsS < PASS_GAP_S ? pass.primaries : new Map<Band, string>();
    this.passes.set(satellite, { gpsS, primaries });
    const system = systemOf(satellite);
    for (const { signal, phase } of signals) {
      const band = LIVE_BANDS.find((name) => name === bandOf(system, signal));
      const best = band && primaries.get(band);
      if (!band || Number.isNaN(phase) || best === signal) continue;
      if (!best || signalRank(system, signal) < signalRank(system, best)) primaries.set(band, signal);
    }
    return primaries;
  }
}
