import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { distanceM } from '../../../src/gnss/geodesy.js';
import { broadcastClockS, broadcastPositionM, isHealthy } from '../../../src/gnss/orbits/broadcast.js';
import { Orbits } from '../../../src/gnss/orbits/orbits.js';
import {
  circularEphemeris as at,
  circularPositionM,
  circularTrack,
  HOUR_S,
  ROTATION_RAD_S,
  START_S,
} from '../../support/orbits.js';

const hourS = (hour) => START_S + hour * HOUR_S;
const range = (count) => [...Array(count).keys()];

function errorM(orbits, hour, phase = 0) {
  const positionM = orbits.positionM('G07', hourS(hour));
  return positionM && distanceM(positionM, circularPositionM(hourS(hour), phase));
}

const geostationary = (changes = {}) => ({
  kind: 'state',
  satellite: 'S31',
  message: 'SBAS',
  toeGpsS: START_S,
  tocGpsS: START_S,
  clockBiasS: 0,
  clockDrift: 0,
  clockDriftRate: 0,
  health: 0,
  x: 42_164_700,
  y: 0,
  z: 0,
  vx: 0,
  vy: 0,
  vz: 0,
  ax: 0,
  ay: 0,
  az: 0,
  channel: NaN,
  ...changes,
});

describe('one ephemeris', () => {
  it('follows a circular orbit across the start of a week', () => {
    const lastWeek = at(-1, { omega0: (ROTATION_RAD_S * 604_800) % (2 * Math.PI) });
    expect(distanceM(broadcastPositionM(lastWeek, hourS(1)), circularPositionM(hourS(1)))).toBeLessThan(0.001);
  });

  it('adds the relativistic term, F e √A at an eccentric anomaly of 90°', () => {
    const ephemeris = at(0, { eccentricity: 0.02, m0: Math.PI / 2 - 0.02, sqrtA: 5000, clockBiasS: 1e-4 });
    expect(broadcastClockS(ephemeris, START_S)).toBeCloseTo(1e-4 - 4.442807633e-10 * 0.02 * 5000, 15);
  });

  it('swings an inclined SBAS satellite as v/ω sin ωt, whatever acceleration it claims', () => {
    const [, , zM] = broadcastPositionM(geostationary({ vz: 50, az: 0.01 }), hourS(1));
    expect(Math.abs(zM - (50 / 7.292115e-5) * Math.sin(7.292115e-5 * HOUR_S))).toBeLessThan(5);
  });

  it.each([
    ['G07', 'LNAV', [0], [1, 63, NaN]],
    ['G07', 'CNAV', [0, 1], [2, 4, 7]],
    ['J02', 'LNAV', [0, 1, 16], [17, 55, 63]],
    ['E07', 'INAV', [0], [65, 130, 455]],
    ['R07', 'FDMA', [0], [1, 4]],
    ['S31', 'SBAS', [0, 1, 31, 63], [7, 39]],
  ])('knows the health words of %s %s', (satellite, message, healthy, unhealthy) => {
    expect([...healthy, ...unhealthy].filter((health) => isHealthy({ satellite, message, health }))).toEqual(healthy);
  });
});

describe('choosing among ephemerides', () => {
  it('gives nothing from a stale one', () => {
    const orbits = new Orbits([at(12)], []);
    for (const hour of [0, 24]) expect(errorM(orbits, hour)).toBeLessThan(0.001);
    for (const hour of [-0.01, 24.01]) expect(errorM(orbits, hour)).toBeUndefined();
    expect([orbits.clockS('G07', hourS(25)), orbits.health('G07', hourS(25))]).toEqual([NaN, undefined]);
    expect([...orbits.sample('G08', START_S, 30, 1)]).toEqual([NaN, NaN, NaN]);
  });

  it('takes the nearest, healthy or not', () => {
    const orbits = new Orbits([at(0), at(2), at(2, { health: 63 })], []);
    expect([0.9, 1.1].map((hour) => orbits.health('G07', hourS(hour)))).toEqual([true, false]);
    expect(errorM(orbits, 2)).toBeLessThan(0.001);
  });

  it('uses CNAV only where there is no LNAV', () => {
    const orbits = new Orbits(
      [at(0), at(1, { message: 'CNAV', health: 7 }), at(30, { message: 'CNAV', health: 7 })],
      [],
    );
    expect([1, 30].map((hour) => orbits.health('G07', hourS(hour)))).toEqual([true, false]);
  });

  it('drops impossible orbits', () => {
    for (const bad of [
      geostationary({ x: 0 }),
      geostationary({ x: 42_164 }),
      at(0, { sqrtA: 0 }),
      at(0, { eccentricity: 0.9 }),
      at(0, { m0: NaN }),
    ]) {
      expect(new Orbits([bad], []).satellites()).toEqual([]);
    }
  });

  it.each([
    ['one among them', [3]],
    ['one at the same time, read thrice', [4, 4, 4]],
    ['a run among them', [3, 3.5, 5]],
    ['a run after them', [9, 10]],
  ])("drops another satellite's records: %s", (_, hours) => {
    const wrong = hours.map((hour) => at(hour, { phase: 2, health: 63 }));
    const orbits = new Orbits([...wrong, ...[0, 2, 4, 6, 8].map((hour) => at(hour))], []);
    for (const hour of hours) {
      expect(errorM(orbits, hour)).toBeLessThan(0.001);
      expect(orbits.health('G07', hourS(hour))).toBe(true);
    }
  });

  it('believes neither of two that contradict each other', () => {
    expect(errorM(new Orbits([at(0), at(2, { phase: 2 })], []), 0)).toBeUndefined();
  });

  it.each([
    ['manoeuvre', 0.001, 3],
    ['reassigned PRN', 2, 18],
  ])('keeps both sides of a %s', (_, phase, count) => {
    const orbits = new Orbits(
      range(2 * count).map((index) => at(2 * index, { phase: index < count ? 0 : phase })),
      [],
    );
    expect(errorM(orbits, 2 * count - 2)).toBeLessThan(0.001);
    expect(errorM(orbits, 2 * count, phase)).toBeLessThan(0.001);
  });
});

describe('precise orbits', () => {
  it('interpolates, and reaches one interval beyond each edge', () => {
    const orbits = new Orbits([], [circularTrack(range(96))]);
    expect(errorM(orbits, 12)).toBe(0);
    for (const hour of [0.1, 12.1, 23.7]) expect(errorM(orbits, hour)).toBeLessThan(0.02);
    for (const hour of [-0.25, 24]) expect(errorM(orbits, hour)).toBeLessThan(2);
    for (const hour of [-0.26, 24.01]) expect(errorM(orbits, hour)).toBeUndefined();
    expect(orbits.clockS('G07', START_S + 10_000)).toBeCloseTo(1e-5, 12);
    expect(orbits.health('G07', START_S)).toBeUndefined();
  });

  it('leads where it covers, and leaves a gap to the broadcast orbit', () => {
    const track = circularTrack(range(96).toSpliced(48, 1), 1e-5);
    expect(errorM(new Orbits([], [track]), 11.9)).toBeUndefined();
    const orbits = new Orbits([at(12)], [track]);
    expect(errorM(orbits, 11.7, 1e-5)).toBeLessThan(0.02);
    expect(errorM(orbits, 11.9)).toBeLessThan(0.001);
  });

  it.each([0, 3, 48, 95])('gives the right position or none around a wrong digit at epoch %d', (epoch) => {
    const track = circularTrack(range(96));
    track.yM[epoch] += 10_000;
    const errorsM = range(240)
      .map((tenth) => errorM(new Orbits([], [track]), tenth / 10))
      .filter((one) => one !== undefined);
    expect(errorsM.length).toBeGreaterThan(200);
    expect(Math.max(...errorsM)).toBeLessThan(2);
  });

  it('makes nothing of a few epochs', () => {
    expect(new Orbits([], [circularTrack(range(4))]).satellites()).toEqual([]);
  });
});

it('gives the same for any order and any duplicates, by sample and by single position', () => {
  const records = [
    at(0),
    at(2),
    at(2, { crs: 50 }),
    at(2, { health: NaN }),
    at(3, { phase: 1 }),
    at(4, { health: 1 }),
    at(4, { clockBiasS: 1e-6 }),
    circularTrack(range(40).slice(20)),
    circularTrack(range(40).slice(20), 1e-7),
    circularTrack(range(50).slice(30), 2e-7),
  ];
  const build = (list) =>
    new Orbits(
      list.filter((one) => one.kind),
      list.filter((one) => !one.kind),
    );
  const timesS = range(60).map((index) => START_S + index * 1100);
  const states = (orbits) => timesS.map((gpsS) => [orbits.clockS('G07', gpsS), orbits.health('G07', gpsS)]);
  const reference = build(records);
  const positionsM = Float64Array.from(timesS.flatMap((gpsS) => reference.positionM('G07', gpsS) ?? [NaN, NaN, NaN]));
  const shuffled = fc.shuffledSubarray(records, { minLength: records.length });
  const property = fc.property(shuffled, fc.subarray(records), (all, again) => {
    const orbits = build([...all, ...again]);
    expect(orbits.sample('G07', START_S, 1100, 60)).toEqual(positionsM);
    expect(states(orbits)).toEqual(states(reference));
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
