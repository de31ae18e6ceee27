import { expect, test } from 'vitest';
import { multipathCombinationM, multipathResidualsM } from '../../src/gnss/multipath.js';

const [L1_HZ, L2_HZ, L5_HZ, C_M_S] = [1575.42e6, 1227.6e6, 1176.45e6, 299_792_458];

test.each([
  ['MP12', L1_HZ, L2_HZ],
  ['MP21', L2_HZ, L1_HZ],
  ['MP51', L5_HZ, L1_HZ],
])('%s keeps the code error alone of range, ionosphere and code error', (_, aHz, bHz) => {
  const [rangesM, tecsTecu, errorsM] = [
    [2.1e7, 2.2e7, 2.5e7],
    [10, 80, 200],
    [0.3, -0.7, 0],
  ];
  const delayM = (at, hz) => (40.308e16 * tecsTecu[at]) / hz ** 2;
  const cycles = (hz) => Float64Array.from(rangesM, (rangeM, at) => ((rangeM - delayM(at, hz)) * hz) / C_M_S);
  const codeM = Float64Array.from(rangesM, (rangeM, at) => rangeM + delayM(at, aHz) + errorsM[at]);
  const found = multipathCombinationM({ codeM, phaseACycles: cycles(aHz), phaseBCycles: cycles(bHz), aHz, bHz });
  errorsM.forEach((errorM, at) => expect(found[at]).toBeCloseTo(errorM, 6));
});

function residuals(valuesM, { intervalS = 30, slipAt = -1, timesS = valuesM.map((_, at) => at * intervalS) } = {}) {
  const timeline = { timeS: Float64Array.from(timesS), intervalS };
  return [...multipathResidualsM(Float64Array.from(valuesM), timeline, (epoch) => epoch === slipAt)];
}

test('the average is over the values so far, the present one included', () => {
  expect(residuals([1, 3, 5, 3])).toEqual([NaN, 1, 2, 0]);
});

test.each([
  [30, 50],
  [5, 300],
])('at %i s it spans %i points, so a ramp stands half of them above it', (intervalS, points) => {
  const ramp = Array.from({ length: 400 }, (_, at) => at);
  expect(residuals(ramp, { intervalS }).at(-1)).toBe((points - 1) / 2);
});

test('it starts afresh at a slip, a missing value, a long gap, and a step that nothing marked', () => {
  expect(residuals([1, 3, 6, 7], { slipAt: 2 })).toEqual([NaN, 1, NaN, 0.5]);
  expect(residuals([1, 3, NaN, 6, 7])).toEqual([NaN, 1, NaN, NaN, 0.5]);
  expect(residuals([1, 3, 6, 7], { timesS: [0, 30, 900, 930] })).toEqual([NaN, 1, NaN, 0.5]);
  expect(residuals([1, 3, 299_798, 299_799])).toEqual([NaN, 1, NaN, 0.5]);
});
