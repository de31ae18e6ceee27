/** What in a station-day's figures deserves a look. The limits are rules of thumb; docs/quality.md lists them. */
import { listSome } from '../../base/collections.js';
import { countWithoutOrbit } from '../../lake/state.js';
import type { BandFigures, Figures } from './figures.js';

const MAX_NAMED = 4;
const MIN_COMPLETE_PERCENT = 95;
const MAX_BACKGROUND_PERCENT = 1;
const MAX_MULTIPATH_M = 1;
/** Fewer may be false alarms, or another band's slips. */
const MIN_JUMPS = 3;
/** A receiver that lets this many jumps pass for each one it flags hardly flags at all. */
const RARE_JUMPS_PER_FLAG = 10;

export type Flagging = 'yes' | 'rarely' | 'never' | 'no slips' | 'unknown';

/** A jump shows only against a second band. */
export function flaggingOf({ flagged, jumps }: BandFigures, bands: number): Flagging {
  if (flagged > 0) return jumps >= RARE_JUMPS_PER_FLAG * flagged ? 'rarely' : 'yes';
  if (jumps >= MIN_JUMPS) return 'never';
  return bands > 1 ? 'no slips' : 'unknown';
}

/** Rounded down, so that a figure under its limit never reads as the limit. */
const percent = (value: number): string => `${Math.floor(value)}%`;

function completeness({ state, epochsPercent, coverage, bands }: Figures): string[] {
  const concerns = epochsPercent < MIN_COMPLETE_PERCENT ? [`${percent(epochsPercent)} of epochs`] : [];
  for (const { system, expected, tracked } of coverage) {
    const trackedPercent = (100 * tracked) / expected;
    if (trackedPercent < MIN_COMPLETE_PERCENT) concerns.push(`tracks ${percent(trackedPercent)} of ${system}`);
  }
  if (!state.position) concerns.push('no position');
  else if (countWithoutOrbit(state) === state.records) concerns.push('no orbit');
  else if (bands.length === 0 && epochsPercent > 0) concerns.push('no phase passes the filters');
  if (bands.length === 1) concerns.push(`${bands[0].band} only`);
  return concerns;
}

function slipping({ bands, strays }: Figures): string[] {
  const noisy = bands
    .filter(({ background_percent }) => background_percent > MAX_BACKGROUND_PERCENT)
    .map(({ band, background_percent }) => `${background_percent.toFixed(1)}% on ${band}`);
  const unflagged = (['never', 'rarely'] as const).flatMap((flagging) => {
    const names = bands.filter((each) => flaggingOf(each, bands.length) === flagging).map(({ band }) => band);
    return names.length > 0 ? `${flagging} flags jumps on ${names.join(', ')}` : [];
  });
  const strayNames = strays.map(({ system, band }) => `${system} ${band}`);
  return [
    ...(noisy.length > 0 ? [`slips ${noisy.join(', ')}`] : []),
    ...unflagged,
    ...(strays.length > 0 ? [`stray ${listSome(strayNames, MAX_NAMED)}`] : []),
  ];
}

function signalQuality({ state: { snr }, multipath }: Figures): string[] {
  const concerns = multipath
    .filter(({ rms_m }) => rms_m > MAX_MULTIPATH_M)
    .map(({ combination, rms_m }) => `${combination} ${rms_m.toFixed(1)} m`);
  const wild = new Set(multipath.flatMap((each) => each.wild?.split(' ') ?? []));
  if (wild.size > 0) concerns.push(`code and phase of ${listSome([...wild], MAX_NAMED)} diverge`);
  if (!snr) concerns.push('no SNR');
  else if (snr.unit !== 'dB-Hz')
    concerns.push(snr.unit === 'unknown' ? 'SNR in an unknown unit' : `SNR in ${snr.unit}`);
  return concerns;
}

export function concernsOf(figures: Figures): string[] {
  return [...completeness(figures), ...slipping(figures), ...signalQuality(figures)];
}
