/** A station-day regrouped by satellite, with one run of values for each signal. */
import { groupBy } from '../../base/collections.js';
import { samplingIntervalS } from '../../gnss/observations/sampling.js';
import { copyRow, countPresent, emptyTrack, type Track } from '../../gnss/observations/track.js';
import { bandOf, frequencyHz, signalRank } from '../../gnss/signals.js';
import { systemOf } from '../../gnss/systems.js';
import type { Reversal } from '../state.js';
import type { StationDay } from '../station-day.js';
import { renumberBeidou, type Renumbering } from './beidou-bands.js';
import { glonassChannel } from './glonass-channel.js';
import { checkPhases, reversalsOf, withPhasesTurned } from './phase-sign.js';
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
  /** Where the phase was written with the wrong sign. `track` has it right. */
  reversedIn: Reversal[];
  /** Cycles of phase for each of the carrier, where that is not 1. */
  misfit?: number;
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
  renumbered: Renumbering[];
  /** Says how the sources of a GLONASS channel disagree. */
  channelDoubt?: string;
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

/** A track's signal as RINEX 3 would name it. */
function standardSignal({ signal }: Track, renumbered: Renumbering[]): string {
  return (renumbered.find(({ written }) => written === signal[0])?.meant ?? signal[0]) + signal[1];
}

/** Phases that run against the code are turned round, and carriers are those that the data shows. */
export function bySatellite(data: StationDay, sky: Sky): SatelliteDay[] {
  const intervalS = samplingIntervalS(data.epochs) || 1;
  const groups = [...groupBy(data.tracks, (track) => track.satellite)].map(([satellite, all]) => {
    const system = systemOf(satellite);
    return { satellite, system, all, renumbered: system === 'C' ? renumberBeidou(all, intervalS) : [] };
  });
  const phaseTracks = groups.flatMap(({ system, all, renumbered }) =>
    all.map((track) => ({
      track,
      siblings: all,
      nominalHz: frequencyHz(system, standardSignal(track, renumbered), 0),
    })),
  );
  const { reversed, misfits } = checkPhases(
    phaseTracks.filter(({ nominalHz }) => nominalHz > 0),
    intervalS,
  );

  return groups.map(({ satellite, system, all, renumbered }) => {
    const { channel, doubt } = system === 'R' ? glonassChannel(data, all, sky, intervalS) : {};
    const turned = all.map((track) => (reversed.has(track) ? withPhasesTurned(track, reversed.get(track)!) : track));
    const tracks = [...groupBy(turned, (track) => track.signal).values()].map(joinTracks);
    const rankOf = (track: Track): number => signalRank(system, standardSignal(track, renumbered));
    tracks.sort((a, b) => rankOf(a) - rankOf(b));
    const led = new Set<string | undefined>([undefined]);
    const maxPhases = Math.max(...tracks.map(({ phase }) => countPresent(phase)));
    const signals = tracks.slice(0, MAX_SIGNALS).map((track, bit) => {
      const signal = standardSignal(track, renumbered);
      const [band, phases] = [bandOf(system, signal), countPresent(track.phase)];
      const isPrimary = phases > 0 && !led.has(band);
      if (isPrimary) led.add(band);
      const parts = phases === 0 ? [] : all.filter((part) => part.signal === track.signal);
      return {
        track,
        band,
        frequencyHz: frequencyHz(system, signal, channel),
        reversedIn: parts.flatMap((part) => reversalsOf(data, reversed.get(part) ?? [])),
        misfit: parts.map((part) => misfits.get(part)).find(Boolean),
        mask: 2 ** bit,
        phases,
        isPrimary,
        // Septentrio receivers write code and SNR for 1W all day, and never its phase.
        isStray: (phases || track.epoch.length) < STRAY_SHARE * maxPhases,
      };
    });
    return { satellite, signals, renumbered, channelDoubt: doubt };
  });
}
