import { expect, it } from 'vitest';
import { hopMufMhz, pathBetween, pathMuf, placeAlong } from '../../../src/analytics/corrections/muf.js';

const layer = { foF2Mhz: 8, foEMhz: 2, m3000: 3, gyroMhz: 1.2 };

it('is the extraordinary critical frequency straight up, and B × foF2 at 3000 km', () => {
  expect(hopMufMhz(layer, 0)).toBeCloseTo(8.6, 6);
  expect(hopMufMhz(layer, 3000)).toBeCloseTo((2.876 + 5 * 0.0215) * 8 + 0.6 / 4, 4);
});

it('takes the weaker end of a long path', () => {
  const fading = (alongKm) => ({ ...layer, foF2Mhz: 8 - alongKm / 3000 });
  expect(pathMuf(2000, fading)).toMatchObject({ hops: 1, controlKm: 1000 });
  expect(pathMuf(6000, fading)).toMatchObject({ hops: 2, controlKm: 4500 });
});

it('follows the great circle over the date line and the pole', () => {
  const across = pathBetween({ latitudeDeg: 0, longitudeDeg: 170 }, { latitudeDeg: 0, longitudeDeg: -150 });
  expect(across.distanceKm).toBeCloseTo(4447.8, 1);
  expect(placeAlong(across, across.distanceKm / 2).longitudeDeg).toBeCloseTo(-170, 6);
  const over = pathBetween({ latitudeDeg: 80, longitudeDeg: 10 }, { latitudeDeg: 60, longitudeDeg: 190 });
  expect(placeAlong(over, over.distanceKm / 2)).toEqual({
    latitudeDeg: expect.closeTo(80, 6),
    longitudeDeg: expect.closeTo(-170, 6),
  });
});
