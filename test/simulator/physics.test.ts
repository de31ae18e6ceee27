import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { distanceM, toEcefM, toGeodetic } from '../../src/gnss/geodesy.js';
import { broadcastClockS, broadcastPositionM } from '../../src/gnss/orbits/broadcast.js';
import { parseTime } from '../../src/gnss/time.js';
import { ephemeridesOf, satellitesOf } from '../../src/simulator/constellation.js';
import { burstDepthDb, demoScenario, trueVerticalTecTecu } from '../../src/simulator/index.js';
import { Ionosphere } from '../../src/simulator/ionosphere.js';
import { trajectory } from '../../src/simulator/orbits.js';
import { columnsTecu } from '../../src/simulator/tec.js';

const demo = demoScenario();
const quiet = { ...demo, events: [] };
const site = (latitudeDeg, longitudeDeg) => ({ code: 'TEST', latitudeDeg, longitudeDeg, heightM: 0 });

describe('Random', () => {
  it('has the moments of its distributions, and unrelated streams for neighbouring seeds', () => {
    const [a, b] = [new Random(1), new Random(2)];
    const mean = (draw) => Array.from({ length: 200_000 }, draw).reduce((sum, x) => sum + x) / 200_000;
    expect(mean(() => a.uniform())).toBeCloseTo(0.5, 2);
    expect(mean(() => a.normal() ** 2)).toBeCloseTo(1, 1);
    expect(mean(() => Number(a.normal() > 1.96))).toBeCloseTo(0.025, 2);
    expect(Math.abs(mean(() => a.normal() * b.normal()))).toBeLessThan(0.01);
    let seed = 0;
    expect(mean(() => new Random(seed++).uniform() ** 2)).toBeCloseTo(1 / 3, 2);
  });
});

describe('orbits', () => {
  it('agree from one ephemeris to the next, over midnight and a new week', () => {
    for (const satellite of satellitesOf(demo, demo.days[0])) {
      const list = [
        ...ephemeridesOf(satellite, demo.days[0]).slice(-3),
        ...ephemeridesOf(satellite, demo.days[1]).slice(1, 3),
      ];
      list.slice(1).forEach((next, i) => {
        const gpsS = (list[i].toeGpsS + next.toeGpsS) / 2;
        const trueM = trajectory(satellite.name, gpsS + 40_000)(gpsS);
        for (const one of [list[i], next]) expect(distanceM(broadcastPositionM(one, gpsS), trueM)).toBeLessThan(0.05);
        expect(broadcastClockS(next, gpsS)).toBeCloseTo(broadcastClockS(list[i], gpsS), 12);
      });
    }
  });

  it('repeat the GPS ground track about four minutes early', () => {
    const gpsS = parseTime('2021-06-19T03:00');
    const at = trajectory('G05', gpsS);
    expect(distanceM(at(gpsS), at(gpsS + 86_400 - 245))).toBeLessThan(5e3);
  });

  it('hold a geostationary BeiDou satellite over its longitude', () => {
    const gpsS = parseTime('2021-06-20T07:00');
    const { latitudeDeg, longitudeDeg } = toGeodetic(trajectory('C01', gpsS)(gpsS + 20_000));
    expect(latitudeDeg).toBeCloseTo(0, 5);
    expect(longitudeDeg).toBeCloseTo(140, 5);
  });
});

describe('ionosphere', () => {
  const noon = parseTime('2021-06-19T14:00');

  it.each([0, 30, 65])('integrates to within 1% of a sum in 2 km steps, towards %i° away', (awayDeg) => {
    const ionosphere = new Ionosphere(noon);
    const [from, to] = [toEcefM(site(30, 0)), toEcefM({ ...site(30 - awayDeg, 0), heightM: 20_200e3 })];
    const steps = Math.round(distanceM(from, to) / 2000);
    let sumTecu = 0;
    for (let i = 0.5; i < steps; i++) {
      ionosphere.probe(...from.map((start, axis) => start + ((to[axis] - start) * i) / steps));
      sumTecu += (ionosphere.quiet * 2000) / 1e16;
    }
    expect(Math.abs(columnsTecu(ionosphere, from, to)[0] / sumTecu - 1)).toBeLessThan(0.01);
  });

  it('has day and night, and crests either side of the magnetic equator', () => {
    const tec = (latitudeDeg, gpsS = noon) => trueVerticalTecTecu(quiet, site(latitudeDeg, 17), gpsS);
    expect(tec(45)).toBeGreaterThan(2 * tec(45, noon + 43_200));
    expect(Math.min(tec(15), tec(-15))).toBeGreaterThan(1.2 * tec(0));
    expect(tec(15)).toBeGreaterThan(1.5 * tec(45));
  });

  it('lets a storm raise low latitudes and deplete high ones', () => {
    const gpsS = parseTime('2021-06-21T14:00');
    const ratio = (code) => trueVerticalTecTecu(demo, code, gpsS) / trueVerticalTecTecu(quiet, code, gpsS);
    expect(ratio('SM01')).toBeGreaterThan(1.4);
    expect(ratio('SM02')).toBeLessThan(0.75);
  });
});

// At 11:06 and 11:20 on 20 June the Sun stands over 23.4° N, 14.0° E and 10.5° E.
describe('flare and burst', () => {
  it('raise TEC by the cosine of the solar zenith, then decay', () => {
    const peak = parseTime('2021-06-20T11:06');
    const rise = (place, gpsS) => trueVerticalTecTecu(demo, place, gpsS) - trueVerticalTecTecu(quiet, place, gpsS);
    expect(rise(site(23.4, 14), peak)).toBeCloseTo(5, 1);
    expect(rise(site(-36.6, 14), peak)).toBeCloseTo(2.5, 1);
    expect(rise(site(-23.4, -166), peak)).toBe(0);
    expect(rise(site(23.4, 6.5), peak + 1800)).toBeCloseTo(5 / Math.E, 1);
  });

  it('lower SNR by day only', () => {
    const gpsS = parseTime('2021-06-20T11:20');
    expect(burstDepthDb(demo, site(23.4, 10.5), 'L2', gpsS)).toBeCloseTo(18, 2);
    // 10 log₁₀(1 + 9 × 0.5²)
    expect(burstDepthDb(demo, site(-36.6, 10.5), 'L1', gpsS)).toBeCloseTo(5.12, 1);
    expect(burstDepthDb(demo, 'SM03', 'L2', gpsS)).toBe(0);
    expect(burstDepthDb(demo, 'SM01', 'L2', gpsS + 3600)).toBe(0);
  });
});
