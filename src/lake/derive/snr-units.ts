/** The SNR unit of each of a station-day's signals. */
import { groupBy } from '../../base/collections.js';
import type { Site } from '../../gnss/observations/site.js';
import type { Track, TrackName } from '../../gnss/observations/track.js';
import { detectSnrUnit, fitsUnit, type SnrSpread, type SnrUnit } from '../../gnss/snr-units.js';

const SAMPLES_PER_TRACK = 40;

export interface SnrUnits {
  /** Of the station, with the values it was judged on; undefined if it has no SNR. */
  station?: { unit: SnrUnit; median: number };
  /** Undefined for a signal with no SNR. */
  of(track: TrackName): SnrUnit | undefined;
}

function spreadOf(tracks: Track[]): SnrSpread | undefined {
  const values: number[] = [];
  for (const { snr } of tracks) {
    const stride = Math.ceil(snr.length / SAMPLES_PER_TRACK);
    for (let row = 0; row < snr.length; row += Number.isNaN(snr[row]) ? 1 : stride)
      if (snr[row] > 0) values.push(snr[row]);
  }
  const sorted = Float64Array.from(values).sort();
  return values.length > 0
    ? { median: sorted[sorted.length >> 1], p90: sorted[Math.floor(0.9 * sorted.length)] }
    : undefined;
}

const keyOf = ({ satellite, signal }: TrackName): string => satellite[0] + signal;

export function snrUnitsOf(site: Site, tracks: Track[]): SnrUnits {
  const spreads = new Map([...groupBy(tracks, keyOf)].map(([key, ofSignal]) => [key, spreadOf(ofSignal)]));
  const known = [...spreads.values()].filter((spread) => spread !== undefined);
  const judged = spreads.get('G1C') ?? known.sort((a, b) => b.median - a.median).at(0);
  const station = judged && { unit: detectSnrUnit(site.receiver, site.snrUnit, judged), median: judged.median };
  return {
    station,
    of(track) {
      const spread = spreads.get(keyOf(track));
      return spread && station && (fitsUnit(station.unit, spread) ? station.unit : 'unknown');
    },
  };
}
