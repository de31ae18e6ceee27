import { Body, Equator, Horizon as horizontal, Observer } from 'astronomy-engine';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Horizon, toEcefM } from '../../src/gnss/geodesy.js';
import { solarZenithDeg } from '../../src/gnss/sun.js';
import { utcToGpsS } from '../../src/gnss/time.js';
import { timeS } from '../support/products.js';

it('gives the solar zenith angle of astronomy-engine to 0.01°, from 1990 to 2035', () => {
  const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
  const cases = fc.tuple(
    whole(timeS('1990-01-01T00:00:00'), timeS('2035-01-01T00:00:00')),
    whole(-90, 90),
    whole(-180, 180),
  );
  for (const [utcS, latitudeDeg, longitudeDeg] of fc.sample(cases, { seed: 1, numRuns: 300 })) {
    const [date, observer] = [new Date(utcS * 1000), new Observer(latitudeDeg, longitudeDeg, 0)];
    const { ra, dec } = Equator(Body.Sun, date, observer, true, true);
    const zenithDeg = solarZenithDeg(new Horizon(toEcefM({ latitudeDeg, longitudeDeg, heightM: 0 })), utcToGpsS(utcS));
    expect(Math.abs(90 - horizontal(date, observer, ra, dec).altitude - zenithDeg)).toBeLessThan(0.01);
  }
});
