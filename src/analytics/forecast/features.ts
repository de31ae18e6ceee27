/** What is known at one hour about the hour to be forecast. Every value is read through `Past`, which has no future. */
import { DRIVERS, type Driver, type History } from './history.js';

/** An index is known once its interval has ended: a day for F10.7, three hours for Kp. */
const DELAY_HOURS: Record<Driver, number> = { f107: 24, dst: 1, kp: 3, ae: 1 };

class Past {
  constructor(
    private readonly history: History,
    private readonly now: number,
  ) {}

  /** `ago` hours before now. */
  vtec(ago: number): number {
    return ago < 0 ? NaN : (this.history.vtecTecu[this.now - ago] ?? NaN);
  }

  driver(name: Driver, ago = 0): number {
    return this.history.drivers[name][this.now - DELAY_HOURS[name] - ago] ?? NaN;
  }
}

/** Of the values that exist; NaN if none does. */
function meanOf(count: number, valueAt: (index: number) => number): number {
  let [total, present] = [0, 0];
  for (let index = 0; index < count; index++) {
    const value = valueAt(index);
    if (!Number.isNaN(value)) [total, present] = [total + value, present + 1];
  }
  return total / present;
}

const or = (value: number, instead: number): number => (Number.isNaN(value) ? instead : value);

export interface Example {
  /** The hour of issue, as a place in the history. */
  now: number;
  /** NaN where a driver is unknown. */
  features: number[];
  /** The forecasts that need no training. */
  rules: { persistence: number; extrapolation: number; yesterday: number };
  /** How far TEC has lately strayed from its daily curve, which sets the width of the interval. */
  scaleTecu: number;
  /** NaN if it is a gap or still to come. */
  targetTecu: number;
}

const MIN_SCALE_TECU = 0.1;

/** Undefined where TEC at `now` is itself missing. Other gaps are filled with the usual value for their hour. */
export function exampleAt(history: History, now: number, horizonHours: number): Example | undefined {
  const past = new Past(history, now);
  const current = past.vtec(0);
  if (Number.isNaN(current)) return undefined;
  /** The mean of the days before at the hour that is `ago` before now; `ago` is negative for the target. */
  const usual = (ago: number, days = 14): number =>
    or(
      meanOf(days, (day) => past.vtec(ago + 24 * (day + 1))),
      current,
    );
  const vtec = (ago: number): number => or(past.vtec(ago), usual(ago));
  const anomalies = Array.from({ length: 27 }, (_, ago) => vtec(ago) - usual(ago));
  const ahead = -horizonHours;
  const level = usual(ahead);
  const dayAnomaly = meanOf(24, (ago) => anomalies[ago]);
  const yesterday = vtec(ahead + 24);
  const recent = [anomalies[0], anomalies[1], dayAnomaly, yesterday - level, usual(ahead, 4) - level];

  const angle = (2 * Math.PI * (history.firstHour + now + horizonHours)) / 24;
  const daily = [1, 2].flatMap((n) => [Math.sin(n * angle), Math.cos(n * angle)]);
  const yearly = [1, 2].flatMap((n) => [Math.sin((n * angle) / 365.25), Math.cos((n * angle) / 365.25)]);
  // Drivers enter as changes from their own recent level, which carry over from one phase of the solar cycle to another.
  const drivers = DRIVERS.flatMap((name) => {
    const overDay = meanOf(24, (ago) => past.driver(name, ago));
    return [past.driver(name) - overDay, overDay - meanOf(14, (day) => past.driver(name, 24 * day + 12))];
  });
  const features = [
    ...[0, 1, 2, 3, 4, 5, 6, 8, 12, 23, 24, 25, 26, 48].map(vtec),
    ...[22, 23, 24, 25, 26, 47, 48, 49, 72].map((ago) => vtec(ahead + ago)),
    ...[level, usual(ahead - 1), usual(ahead + 1), usual(ahead, 27), usual(0, 4), usual(0, 27)],
    ...[0, 1, 2, 3, 6].map((ago) => anomalies[ago]),
    ...recent.slice(2),
    // A departure tends to persist as a share of the level, and to do so better at some times of day.
    (level * anomalies[0]) / (usual(0) + 1),
    (level * dayAnomaly) / (meanOf(24, (ago) => vtec(ago) - anomalies[ago]) + 1),
    ...daily,
    ...daily.flatMap((wave) => recent.map((value) => wave * value)),
    ...yearly.map((wave) => wave * level),
    ...drivers.flatMap((value) => [value * level, ...daily.slice(0, 2).map((wave) => value * wave * level)]),
  ];

  const atThatHour = meanOf(14, (day) => Math.abs(past.vtec(ahead + 24 * (day + 1)) - level));
  const lately = meanOf(24, (ago) => Math.abs(anomalies[ago]));
  return {
    now,
    features,
    rules: {
      persistence: current,
      extrapolation: current + horizonHours * (current - or(past.vtec(1), current)),
      yesterday,
    },
    scaleTecu: MIN_SCALE_TECU + (2 * or(atThatHour, lately) + lately) / 3,
    targetTecu: history.vtecTecu[now + horizonHours] ?? NaN,
  };
}
