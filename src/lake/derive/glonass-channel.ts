/** A GLONASS satellite's frequency channel, where the header, navigation data and metadata may disagree. */
import { carrierSamplesHz, mostlyNear } from '../../gnss/observations/carrier.js';
import type { Track } from '../../gnss/observations/track.js';
import { frequencyHz } from '../../gnss/signals.js';
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import type { StationDay } from '../station-day.js';
import type { Sky } from './sky.js';

/** Channels are 0.035% apart. */
const TOLERANCE = 0.00015;

/** The one of `channels` on whose carriers the satellite's phases were counted, if the data shows it. */
function measuredChannel(tracks: Track[], intervalS: number, channels: number[]): number | undefined {
  const fdma = tracks.filter(({ signal }) => signal[0] === '1' || signal[0] === '2');
  const samplesHz = fdma.map((track) => carrierSamplesHz(track, tracks, intervalS));
  return channels.find((channel) => {
    const ratios = fdma.flatMap(({ signal }, at) => samplesHz[at].map((hz) => hz / frequencyHz('R', signal, channel)));
    return mostlyNear(ratios.map(Math.abs), 1, TOLERANCE);
  });
}

/**
 * For one satellite's tracks. Where the header is contradicted the phases decide; failing that, navigation data beats
 * the header unless the metadata sides with it.
 */
export function glonassChannel(
  { sources, day }: StationDay,
  tracks: Track[],
  sky: Sky,
  intervalS: number,
): { channel?: number; doubt?: string } {
  const [{ satellite }] = tracks;
  const stated = sources.flatMap(({ site }) => site.glonassChannels[satellite] ?? []);
  const broadcast = sky.orbits.glonassChannel(satellite, (day + 0.5) * SECONDS_PER_DAY);
  const listed = sky.satellites.vehicle(satellite, day)?.glonassChannel;
  const other = broadcast ?? listed;
  const header = stated.find((each) => each !== other);
  if (header === undefined || other === undefined) return { channel: header ?? other };
  const channel =
    measuredChannel(tracks, intervalS, [header, other]) ?? (header === listed ? header : (broadcast ?? header));
  const where = broadcast === undefined ? 'metadata' : 'navigation data';
  return {
    channel,
    doubt: `${satellite} has channel ${header} in the header and ${other} in the ${where}; ${channel} is used`,
  };
}
