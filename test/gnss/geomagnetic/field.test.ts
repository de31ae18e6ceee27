import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { Horizon, toEcefM } from '../../../src/gnss/geodesy.js';
import { DIPOLE } from '../../../src/gnss/geomagnetic/dipole.js';
import { decimalYear, fieldAlongNt, fieldNt, gaussAt } from '../../../src/gnss/geomagnetic/field.js';
import { readIgrf } from '../../../src/ingest/formats/models/igrf.js';
import { corpus, describeCorpus } from '../../support/corpus.js';

function northEastDown(gauss, site) {
  const [x, y, z] = fieldNt(gauss, toEcefM(site));
  const { northM, eastM, upM } = new Horizon(toEcefM(site)).aim(
    ...toEcefM(site).map((part, axis) => part + [x, y, z][axis]),
  );
  return [northM, eastM, -upM];
}

const axial = { year: 2000, g: [-30_000, 0], h: [0, 0] };

it('gives an axial dipole its textbook field at the poles and the equator', () => {
  const at = (latitudeDeg) => ({ latitudeDeg, longitudeDeg: 30, heightM: 0 });
  expect(fieldAlongNt(axial, at(90), 0, 90, 2 * 6_371_200)).toBeCloseTo(7500, 3);
  expect(fieldAlongNt(axial, at(-90), 0, 90, 2 * 6_371_200)).toBeCloseTo(-7500, 3);
  expect(northEastDown(axial, at(0))[0]).toBeCloseTo(30_000 * (6371.2 / 6378.137) ** 3, 1);
});

it('takes the field where a slant ray crosses the shell', () => {
  // Northwards along the horizon from the equator: at 45° latitude, where B is (−3/2, 0, −1/2) of the equator's.
  const site = { latitudeDeg: 0, longitudeDeg: 0, heightM: 0 };
  const radiusM = Math.SQRT2 * 6_378_137;
  expect(fieldAlongNt(axial, site, 0, 0, radiusM)).toBeCloseTo(15_000 * (6_371_200 / radiusM) ** 3, 3);
});

it('sums the World Magnetic Model as the geomagnetism package does', () => {
  const model = createRequire(import.meta.url)('geomagnetism').model(new Date('2022-07-01'));
  const gauss = { g: model.main_field_coeff_g.slice(1, 91), h: model.main_field_coeff_h.slice(1, 91) };
  for (const [latitudeDeg, longitudeDeg, heightKm] of [
    [80, -70, 1],
    [-25, 310, 450],
    [3, 100, 300],
    [-89, 10, 0],
  ]) {
    const { x, y, z } = model.point([latitudeDeg, longitudeDeg, heightKm]);
    const found = northEastDown(gauss, { latitudeDeg, longitudeDeg, heightM: heightKm * 1000 });
    expect(found).toEqual([x, y, z].map((value) => expect.closeTo(value, 1)));
  }
});

it('counts years through a leap year', () => {
  expect(decimalYear(Date.UTC(2024, 6, 2) / 1000)).toBe(2024.5);
});

describeCorpus('IGRF', () => {
  const igrf = () => readIgrf(readFileSync(corpus('reference/models/igrf14coeffs.txt')));

  // North, east and down in nT, as PmagPy computes them from IGRF-14, which it cuts at degree 10.
  it.each([
    [1950, -33.9, 151.2, 0, [25_114, 4754, -52_391]],
    [1987.3, 44.9778, -93.265, 250, [16_997, 1011, 55_914]],
    [2029.5, 80, -70, 1000, [3063, -2310, 56_075]],
  ])('agrees with another program in %s', (year, latitudeDeg, longitudeDeg, heightM, expected) => {
    const { g, h } = gaussAt(igrf(), year);
    const found = northEastDown({ g: g.slice(0, 65), h: h.slice(0, 65) }, { latitudeDeg, longitudeDeg, heightM });
    for (const [axis, value] of expected.entries()) expect(Math.abs(found[axis] - value)).toBeLessThan(2);
  });

  it('holds the built-in dipole as its first terms', () => {
    for (const { year, g, h } of DIPOLE.epochs) {
      const whole = gaussAt(igrf(), year);
      expect([...g, ...h]).toEqual(
        [...whole.g.slice(0, 2), ...whole.h.slice(0, 2)].map((value) => expect.closeTo(value, 6)),
      );
    }
  });
});
