import { Observer, ObserverVector } from 'astronomy-engine';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { distanceM, Horizon, toEcefM, toGeodetic } from '../../src/gnss/geodesy.js';

const within = (min, max) => fc.double({ min, max, noNaN: true });
const place = fc.record({ latitudeDeg: within(-90, 90), longitudeDeg: within(-180, 180), heightM: within(-500, 9000) });

it('has the axes of WGS 84', () => {
  expect(distanceM(toEcefM({ latitudeDeg: 0, longitudeDeg: 90, heightM: 10 }), [0, 6378147, 0])).toBeLessThan(1e-6);
  expect(toGeodetic([0, 0, -6356752.314245])).toMatchObject({ latitudeDeg: -90, heightM: expect.closeTo(0, 5) });
});

it('agrees with astronomy-engine, whose ellipsoid is 0.4 m smaller', () => {
  const [x, y, z] = toEcefM({ latitudeDeg: 47, longitudeDeg: 7, heightM: 900 });
  const other = ObserverVector(new Date(0), new Observer(47, 7, 900), true);
  const auM = 1.495978707e11;
  expect(Math.hypot(Math.hypot(x, y) - Math.hypot(other.x, other.y) * auM, z - other.z * auM)).toBeLessThan(0.6);
});

it('goes there and back to a micrometre', () => {
  const property = fc.property(place, (given) => distanceM(toEcefM(toGeodetic(toEcefM(given))), toEcefM(given)) < 1e-6);
  fc.assert(property, { seed: 1 });
});

it.each([
  [[1, 0, 1], 0, 45],
  [[0, 1, 0], 90, 0],
  [[-1, -1, 0], 270, -45],
])('from 0° N 0° E, sees the offset %j at azimuth %i° and elevation %i°', ([x, y, z], azimuthDeg, elevationDeg) => {
  const sight = new Horizon([6378137, 0, 0]).aim(6378137 + x, y, z);
  expect([sight.azimuthDeg, sight.elevationDeg]).toEqual([
    expect.closeTo(azimuthDeg, 9),
    expect.closeTo(elevationDeg, 9),
  ]);
});

it('has its zenith along the normal of the ellipsoid', () => {
  const at = (heightM) => toEcefM({ latitudeDeg: 45, longitudeDeg: -120, heightM });
  expect(new Horizon(at(0)).aim(...at(2e7)).elevationDeg).toBeCloseTo(90, 8);
});
