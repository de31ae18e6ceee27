/** What moves every ray at once comes from the Sun: its X-rays raise TEC, and its radio noise lowers SNR. */
import { median } from '../base/statistics/summaries.js';
import { LIVE_BANDS, type Band, type SatelliteMinute } from './health.js';
import type { RayRates } from './rates.js';

export interface Alert {
  kind: 'tec-rise' | 'fade';
  /** The band that faded. */
  band?: Band;
  /** The ends of its first and last minutes. */
  startGpsS: number;
  endGpsS: number;
  /** TECU gained beyond the trend, or the deepest median drop in dB. */
  size: number;
  satellites: number;
}

type Sign = Pick<Alert, 'kind' | 'band' | 'size' | 'satellites'>;

const MIN_SATELLITES = 4;
const RISE = { tecuPerMin: 0.25, share: 0.85 };
/** Flex power steps only the IIR-M and IIF satellites of GPS, which is under this share of the sky. */
const FADE = { db: 3, share: 0.75 };
/** The baseline is the median over these minutes before the present. */
const BASELINE_MIN = { from: 15, to: 3 };
const MIN_BASELINE_MINUTES = 5;
/** Signs this close together are one alert. */
const JOIN_S = 300;
const MAX_ALERTS = 50;

function riseIn(rays: RayRates[]): Sign[] {
  const excesses = rays.map(({ excess }) => excess).filter(Number.isFinite);
  const satellites = excesses.filter((excess) => excess > RISE.tecuPerMin / 2).length;
  const size = median(excesses);
  const isRise = satellites >= Math.max(MIN_SATELLITES, RISE.share * excesses.length) && size >= RISE.tecuPerMin;
  return isRise ? [{ kind: 'tec-rise', size, satellites }] : [];
}

function fadeIn(band: Band, now: SatelliteMinute[], before: SatelliteMinute[][]): Sign[] {
  const drops = now.flatMap(({ satellite, bands }) => {
    const past = before.map(
      (minute) => minute.find((each) => each.satellite === satellite)?.bands[band]?.snrDbHz ?? NaN,
    );
    const known = past.filter(Number.isFinite);
    return known.length < MIN_BASELINE_MINUTES ? [] : median(known) - (bands[band]?.snrDbHz ?? NaN);
  });
  // A signal that is lost altogether has faded too.
  const satellites = drops.filter((drop) => !(drop < FADE.db)).length;
  const size = median(drops.filter((drop) => drop >= FADE.db)) || 0;
  return satellites >= Math.max(MIN_SATELLITES, FADE.share * drops.length)
    ? [{ kind: 'fade', band, size, satellites }]
    : [];
}

export class Alerts {
  /** Oldest first. */
  readonly all: Alert[] = [];
  private past: { gpsS: number; satellites: SatelliteMinute[] }[] = [];

  /** Takes a minute, and returns the alerts that it starts. */
  add(gpsS: number, satellites: SatelliteMinute[], rays: RayRates[]): Alert[] {
    this.past = this.past.filter((minute) => gpsS - minute.gpsS <= 60 * BASELINE_MIN.from);
    const before = this.past.filter((minute) => gpsS - minute.gpsS >= 60 * BASELINE_MIN.to).map((m) => m.satellites);
    this.past.push({ gpsS, satellites });
    const signs = [...riseIn(rays), ...LIVE_BANDS.flatMap((band) => fadeIn(band, satellites, before))];
    return signs.flatMap((sign) => this.note(gpsS, sign));
  }

  private note(gpsS: number, sign: Sign): Alert[] {
    const open = this.all.findLast(({ kind, band }) => kind === sign.kind && band === sign.band);
    if (open && gpsS - open.endGpsS <= JOIN_S) {
      open.endGpsS = gpsS;
      open.size = sign.kind === 'fade' ? Math.max(open.size, sign.size) : open.size + sign.size;
      open.satellites = Math.max(open.satellites, sign.satellites);
      return [];
    }
    if (this.all.push({ ...sign, startGpsS: gpsS, endGpsS: gpsS }) > MAX_ALERTS) this.all.shift();
    return this.all.slice(-1);
  }
}

export function describeAlert({ kind, band, size, satellites }: Alert): string {
  if (kind === 'tec-rise')
    return `Sudden TEC rise: ${size.toFixed(1)} TECU above the trend on ${satellites} satellites`;
  return `${band} fade: ${size > 0 ? `SNR down ${size.toFixed(1)} dB` : 'signal lost'} on ${satellites} satellites`;
}
