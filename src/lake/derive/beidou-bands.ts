/** RINEX 2 does not define BeiDou. Converters number B1I 1 or 2, and put B2I or B3I in band 2 beside it. */
import { carrierSamplesHz, mostlyNear } from '../../gnss/observations/carrier.js';
import type { Track } from '../../gnss/observations/track.js';
import { frequencyHz } from '../../gnss/signals.js';

export const BEIDOU_CARRIERS: Record<string, string> = { 1: 'B1C', 2: 'B1I', 5: 'B2a', 6: 'B3I', 7: 'B2I' };
/** B1C is 0.9% above B1I. */
const TOLERANCE = 0.004;

export interface Renumbering {
  /** Band digits: as stored, and as RINEX 3 numbers that carrier. */
  written: string;
  meant: string;
  isMeasured: boolean;
}

/** For the tracks of one BeiDou satellite: its bands 1 and 2, where they hold another carrier than RINEX 3 says. */
export function renumberBeidou(tracks: Track[], intervalS: number): Renumbering[] {
  const hasB1InBand1 = tracks.some(({ signal }) => signal === '1I' || signal === '1Q');
  const usual: Record<string, string> = hasB1InBand1 ? { 1: '2', 2: '7' } : {};
  return ['1', '2'].flatMap((written) => {
    const own = tracks.filter(({ signal }) => signal[0] === written);
    if (!own.some(({ inferred }) => inferred || hasB1InBand1)) return [];
    const samplesHz = own.flatMap((track) => carrierSamplesHz(track, tracks, intervalS)).map(Math.abs);
    const measured = Object.keys(BEIDOU_CARRIERS).find((band) =>
      mostlyNear(samplesHz, frequencyHz('C', band), TOLERANCE),
    );
    const meant = measured ?? usual[written] ?? written;
    return meant === written ? [] : [{ written, meant, isMeasured: measured !== undefined }];
  });
}
