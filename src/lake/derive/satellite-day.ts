/** A station-day regrouped by satellite, with one run of values for each signal. */
import { groupBy } from '../../base/collections.js';
import { copyRow, countPresent, emptyTrack, type Track } from '../../gnss/observations/track.js';
import { bandOf, frequencyHz, signalRank } from '../../gnss/signals.js';
import { systemOf } from '../../gnss/systems.js';
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import type { StationDay } from '../station-day.js';
import type { Sky } from './sky.js';

/** As many as `tracking` has bits. No satellite transmits as many. */
const MAX_SIGNALS = 32;

/** A signal with under this share of its satellite's phases is barely tracked. */
export const STRAY_SHARE = 0.1;

export interface SignalDay {
  track: Track;
  band: string | undefined;
  /** NaN for GLONASS FDMA with no known channel. */
  frequencyHz: number;
  /** This signal's bit in the masks of `tracking`. */
  mask: number;
  phases: number;
  isPrimary: boolean;
  isStray: boolean;
}

export interface SatelliteDay {
  satellite: string;
  /** Best-ranked first. */
  signals: SignalDay[];
}

/** Hours from a RINEX 2 file and hours from a RINEX 3 file make one signal. Their epochs never overlap. */
function joinTracks(parts: Track[]): Track {
  if (parts.length === 1) return parts[0];
  const rows = parts.flatMap((track) => [...track.epoch.keys()].map((row) => ({ track, row })));
  rows.sort((a, b) => a.track.epoch[a.row] - b.track.epoch[b.row]);
  const joined = emptyTrack({ ...parts[0], inferred: true }, rows.length);
  rows.forEach(({ track, row }, at) => copyRow(track, row, joined, at, track.epoch[row]));
  return joined;
}

/** The header, then the navigation message, then the IGS metadata. */
function glonassChannel({ sources, day }: StationDay, satellite: string, sky: Sky): number | undefined {
  return (
    sources.map(({ site }) => site.glonassChannels[satellite]).find((channel) => channel !== undefined) ??
    sky.orbits.glonassChannel(satellite, (day + 0.5) * SECONDS_PER_DAY) ??
    sky.satellites.vehicle(satellite, day)?.glonassChannel
  );
}

export function bySatellite(data: StationDay, sky: Sky): SatelliteDay[] {
  return [...groupBy(data.tracks, (track) => track.satellite)].map(([satellite, all]) => {
    const system = systemOf(satellite);
    const channel = system === 'R' ? glonassChannel(data, satellite, sky) : undefined;
    const tracks = [...groupBy(all, (track) => track.signal).values()].map(joinTracks);
    tracks.sort((a, b) => signalRank(system, a.signal) - signalRank(system, b.signal));
    const led = new Set<string | undefined>([undefined]);
    const maxPhases = Math.max(...tracks.map(({ phase }) => countPresent(phase)));
    const signals = tracks.slice(0, MAX_SIGNALS).map((track, bit) => {
      const [band, phases] = [bandOf(system, track.signal), countPresent(track.phase)];
      const isPrimary = phases > 0 && !led.has(band);
      if (isPrimary) led.add(band);
      return {
        track,
        band,
        frequencyHz: frequencyHz(system, track.signal, channel),
        mask: 2 ** bit,
        phases,
        isPrimary,
        // Septentrio receivers write code and SNR for 1W all day, and never its phase.
        isStray: (phases || track.epoch.length) < STRAY_SHARE * maxPhases,
      };
    });
    return { satellite, signals };
  });
}
