/** A scenario's events, and the indices that would have gone with them, as labelled files in the real formats. */
import { HOUR_S, KP_STEP_S, kpInThirds } from '../../gnss/space-weather/indices.js';
import { classOfFlux } from '../../gnss/space-weather/reports.js';
import { dayOfDate, formatDay, formatTime, gpsToUtcS, SECONDS_PER_DAY, utcToGpsS } from '../../gnss/time.js';
import { SIMULATED_MARK } from '../../ingest/formats/space-weather/text.js';
import { flareStrength, plateauStrength } from '../events.js';
import { eventsOf, type Plateau, type Scenario } from '../scenario.js';

const QUIET = { dstNt: -8, kp: 1.333, xrayWm2: 2e-7, radioSfu: 60 };
const STORM = { dstNt: -180, kp: 7.667 };
const FLARE_WM2_PER_TECU = 1e-4;
const BURST_SFU = 100_000;
/** ap for each third of Kp (Bartels). */
const AP = [
  0, 2, 3, 4, 5, 6, 7, 9, 12, 15, 18, 22, 27, 32, 39, 48, 56, 67, 80, 94, 111, 132, 154, 179, 207, 236, 300, 400,
];

const middleGpsS = ({ startGpsS, endGpsS }: Plateau): number => (startGpsS + endGpsS) / 2;
const fixed = (value: number, width: number, decimals = 0): string => value.toFixed(decimals).padStart(width);
const labelled = (lines: string[]): string => `${[`# ${SIMULATED_MARK}`, ...lines].join('\n')}\n`;

function timesOf(startUtcS: number, lengthS: number, stepS: number): number[] {
  return Array.from({ length: lengthS / stepS }, (_, step) => startUtcS + step * stepS);
}

/** The event's plateau, tilted so that it has one peak, of 1, in the middle. */
function level(events: Plateau[], utcS: number): number {
  const gpsS = utcToGpsS(utcS);
  const tilt = (event: Plateau): number => Math.abs(gpsS - middleGpsS(event)) / (event.endGpsS - event.startGpsS);
  return Math.max(0, ...events.map((event) => plateauStrength(event, gpsS) * (1 - tilt(event) / 2)));
}

function eventsCsv(scenario: Scenario): string {
  const row = (kind: string, timesGpsS: number[], flareClass: string, value: number | string): string =>
    [
      kind,
      ...timesGpsS.map((gpsS) => formatTime(Math.round(gpsToUtcS(gpsS)))),
      flareClass,
      value,
      `Simulated ${kind}`,
    ].join();
  const timesOfPlateau = (event: Plateau): number[] => [event.startGpsS, middleGpsS(event), event.endGpsS];
  return labelled([
    'kind,start_utc,peak_utc,end_utc,class,peak_value,name',
    ...eventsOf(scenario, 'flare').map(({ startGpsS, riseS, decayS, peakTecu }) => {
      const times = [0, riseS, riseS + decayS * Math.LN2].map((sinceS) => startGpsS + sinceS);
      return row('flare', times, classOfFlux(peakTecu * FLARE_WM2_PER_TECU), '');
    }),
    ...eventsOf(scenario, 'burst').map((burst) => row('burst', timesOfPlateau(burst), '', BURST_SFU)),
    ...eventsOf(scenario, 'storm').map((storm) => row('storm', timesOfPlateau(storm), '', STORM.dstNt)),
  ]);
}

function dstLine(scenario: Scenario, day: number): string {
  const values = timesOf(day * SECONDS_PER_DAY, SECONDS_PER_DAY, HOUR_S).map(
    (utcS) => QUIET.dstNt + (STORM.dstNt - QUIET.dstNt) * level(eventsOf(scenario, 'storm'), utcS),
  );
  const [year, month, dayOfMonth] = formatDay(day).split('-');
  const fields = [0, ...values, values.reduce((sum, value) => sum + value) / values.length];
  return `DST${year.slice(2)}${month}*${dayOfMonth}  X2${year.slice(0, 2)}${fields.map((value) => fixed(value, 4)).join('')}`;
}

function kpLine(scenario: Scenario, utcS: number): string {
  const kp = kpInThirds(QUIET.kp + (STORM.kp - QUIET.kp) * level(eventsOf(scenario, 'storm'), utcS + KP_STEP_S / 2));
  const [hour, days] = [(utcS % SECONDS_PER_DAY) / HOUR_S, utcS / SECONDS_PER_DAY - dayOfDate(1932, 1, 1)];
  const hours = `${hour.toFixed(1).padStart(4, '0')} ${(hour + 1.5).toFixed(2).padStart(5, '0')}`;
  const date = formatTime(utcS).slice(0, 10).replaceAll('-', ' ');
  return `${date} ${hours} ${fixed(days, 11, 5)} ${fixed(days + 0.0625, 11, 5)} ${fixed(kp, 6, 3)} ${fixed(AP[Math.round(kp * 3)], 4)} 1`;
}

function xrayRecord(scenario: Scenario, utcS: number): object {
  const flares = eventsOf(scenario, 'flare').map(
    (flare) => flare.peakTecu * FLARE_WM2_PER_TECU * flareStrength(flare, utcToGpsS(utcS)),
  );
  const flux = Number(Math.max(QUIET.xrayWm2, ...flares).toPrecision(4));
  return { time_tag: `${formatTime(utcS)}Z`, satellite: 16, flux, energy: '0.1-0.8nm' };
}

/** From two hours before each burst to two hours after it. */
function radioLines(scenario: Scenario): string[] {
  const bursts = eventsOf(scenario, 'burst');
  const times = bursts.flatMap(({ startGpsS, endGpsS }) =>
    timesOf(Math.round(gpsToUtcS(startGpsS)) - 2 * HOUR_S, endGpsS - startGpsS + 4 * HOUR_S, 1),
  );
  return times.map(
    (utcS) =>
      `SIMU${formatTime(utcS).replace(/\D/g, '')}${fixed(QUIET.radioSfu + BURST_SFU * level(bursts, utcS), 4 * 7)}`,
  );
}

/** By file name. */
export function simulatedDrivers(scenario: Scenario): Record<string, string> {
  const every = (stepS: number): number[] =>
    scenario.days.flatMap((day) => timesOf(day * SECONDS_PER_DAY, SECONDS_PER_DAY, stepS));
  const [first, ...later] = every(60).map((utcS) => xrayRecord(scenario, utcS));
  return {
    'simulated-events.csv': eventsCsv(scenario),
    'simulated-dst.txt': labelled(scenario.days.map((day) => dstLine(scenario, day))),
    'simulated-kp.txt': labelled([
      '#YYY MM DD hh.h hh._m        days      days_m     Kp   ap D',
      ...every(KP_STEP_S).map((utcS) => kpLine(scenario, utcS)),
    ]),
    'simulated-xrays.json': JSON.stringify([{ note: SIMULATED_MARK, ...first }, ...later]),
    'simulated-rstn.txt': labelled(radioLines(scenario)),
  };
}
