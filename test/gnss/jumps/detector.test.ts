import { describe, expect, test } from 'vitest';
import { CarrierPair } from '../../../src/gnss/combinations.js';
import { JumpDetector } from '../../../src/gnss/jumps/detector.js';
import { receiverClock } from '../../../src/gnss/jumps/receiver-clock.js';
import { mappingFactor, piercePoint } from '../../../src/gnss/pierce.js';

const C = 299792458;
const [L1, L2, L5] = [1575.42e6, 1227.6e6, 1176.45e6];
const EPOCHS = 120;

/** Six satellites over a receiver whose clock wanders by metres. `tecu` and `clockS` add to the first and to all. */
function sky({ intervalS = 30, carriers = [L1, L2], tecu = (_) => 0 * _, clockS = (_) => 0 * _ } = {}) {
  let seed = 7;
  const noise = () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
  const timeS = Float64Array.from({ length: EPOCHS }, (_, n) => n * intervalS);
  const wanderM = timeS.map(() => 5 * noise());
  const satellites = [0, 1, 2, 3, 4, 5].map((number) => {
    const rangeM = (n) => 2.3e7 + 3e6 * Math.sin(1.5e-4 * (timeS[n] - clockS(n)) + number) + wanderM[n];
    const signals = carriers.map((frequencyHz) => {
      const delayM = (n) => (40.308e16 * (20 + timeS[n] / 400 + (number ? 0 : tecu(n)))) / frequencyHz ** 2;
      return {
        frequencyHz,
        epoch: Int32Array.from(timeS.keys()),
        phase: timeS.map((_, n) => ((rangeM(n) - delayM(n) + 0.004 * noise()) * frequencyHz) / C),
        code: timeS.map((_, n) => rangeM(n) + delayM(n) + noise()),
      };
    });
    return { signals, flagBits: new Uint32Array(EPOCHS) };
  });
  const [{ signals, flagBits }] = satellites;
  const add = (values, from, amount) => values.forEach((_, n) => n >= from && (values[n] += amount));
  return {
    ...{ satellites, signals, flagBits, add },
    slip: (epoch, ...cycles) => cycles.forEach((size, n) => add(signals[n].phase, epoch, size)),
    /** [epoch, mask] of every jump on any satellite. */
    jumps(withClock = true) {
      const detector = new JumpDetector({ timeS, intervalS }, withClock ? receiverClock(timeS, satellites) : undefined);
      return satellites.flatMap((each) => [...detector.find(each).entries()].filter(([, mask]) => mask));
    },
  };
}

const HARD = [
  [1, 0],
  [0, -1],
  [1, 1],
  [-4, -3],
  [5, 4],
  [9, 7],
  [10, 8],
  [7, 9],
  [0.5, 0],
  [1e6, -3],
];
const maskOf = (cycles) => cycles.reduce((mask, size, n) => mask | (size ? 1 << n : 0), 0);

describe.each([0.1, 1, 30, 120])('sampled every %s s', (intervalS) => {
  test.each(HARD)('(%s, %s) is found at its epoch, on its bands', (...cycles) => {
    const data = sky({ intervalS });
    data.slip(60, ...cycles);
    expect(data.jumps()).toEqual([[60, maskOf(cycles)]]);
  });
});

test.each(HARD)('(%s, %s) is found from one satellite alone', (...cycles) => {
  const data = sky();
  data.slip(60, ...cycles);
  expect(data.jumps(false)).toEqual([[60, maskOf(cycles)]]);
});

test('slips at the ends of a pass and in consecutive epochs are each found', () => {
  const data = sky();
  const slips = [
    [1, 2, 0],
    [50, 0, 3],
    [51, -2, 0],
    [54, 9, 7],
    [119, 0, 1],
  ];
  for (const [epoch, ...cycles] of slips) data.slip(epoch, ...cycles);
  expect(data.jumps()).toEqual(slips.map(([epoch, ...cycles]) => [epoch, maskOf(cycles)]));
});

test('a flagged slip is no jump on either band, and a third carrier shows one beside it', () => {
  const data = sky({ carriers: [L1, L2, L5] });
  data.slip(40, 0, 17, 0);
  data.slip(80, 5, 0, 2);
  [data.flagBits[40], data.flagBits[80]] = [0b010, 0b001];
  expect(data.jumps()).toEqual([[80, 0b100]]);
});

test.each([
  [3, [[53, 0b10]]],
  [20, []],
])('a slip behind a gap of %s epochs gives %j', (epochs, expected) => {
  const data = sky();
  data.signals[1].phase.fill(NaN, 50, 50 + epochs);
  data.slip(51, 0, 4);
  expect(data.jumps()).toEqual(expected);
});

test("a slip during another band's gap is counted once", () => {
  const data = sky({ carriers: [L1, L2, L5] });
  data.signals[1].phase.fill(NaN, 50, 53);
  data.slip(51, 3, 0, 0);
  expect(data.jumps()).toEqual([[51, 0b001]]);
});

test.each([['code'], ['phase'], ['code', 'phase'], []].map((each) => [each]))(
  'a clock step in %j is no slip',
  (kinds) => {
    const data = sky({ clockS: (n) => (n >= 60 ? 1e-3 : 0) });
    for (const signal of data.satellites.flatMap(({ signals }) => signals)) {
      for (const kind of kinds) data.add(signal[kind], 60, 1e-3 * (kind === 'code' ? C : signal.frequencyHz));
    }
    data.slip(63, 1, 0);
    expect(data.jumps()).toEqual([[63, 0b01]]);
  },
);

test('code outliers, a step of the code and a sudden ionosphere are no slips', () => {
  const data = sky({ tecu: (n) => (n >= 40 ? 3 : 0) + (n > 70 ? 2 * Math.sin(n * n) : 0) });
  data.signals[0].code[3] += 30;
  data.add(data.signals[1].code, 20, 4);
  expect(data.jumps()).toEqual([]);
});

test('one frequency shows nothing', () => {
  const data = sky({ carriers: [L1, L1] });
  data.slip(60, 5);
  expect(data.jumps()).toEqual([]);
});

test('the combinations have their textbook sizes', () => {
  const pair = new CarrierPair(L1, L2);
  expect(pair.tecuPerM).toBeCloseTo(9.518, 3);
  expect(pair.geometryFreeM(1, 1)).toBeCloseTo(-0.0539, 4);
  expect(pair.ionosphereFreeM(1, 1)).toBeCloseTo(0.107, 3);
  expect(pair.melbourneWubbenaCycles(9, 7, 0.862, 0.862)).toBeCloseTo(1, 3);
});

test('pierce points cross the date line and the pole', () => {
  // At the horizon the central angle is acos(6371 / 6721) = 18.572°, and the mapping 1 / sin of it.
  const at = (latitudeDeg, longitudeDeg, azimuth) =>
    Object.values(piercePoint({ latitudeDeg, longitudeDeg }, azimuth, 0, 350));
  expect(at(0, 170, 90)).toEqual([expect.closeTo(0, 6), expect.closeTo(-171.428, 2)]);
  expect(at(80, 10, 0)).toEqual([expect.closeTo(81.428, 2), expect.closeTo(-170, 6)]);
  expect(mappingFactor(0, 350)).toBeCloseTo(3.14, 2);
  expect(mappingFactor(90, 506.7, 0.9782)).toBe(1);
});

describe('where the noise cannot be estimated', () => {
  test('every epoch of a runaway phase is a jump on that band', () => {
    const data = sky();
    for (let epoch = 50; epoch < 80; epoch++) data.slip(epoch, 0, 4000);
    expect(data.jumps()).toEqual(Array.from({ length: 30 }, (_, n) => [50 + n, 0b10]));
  });

  test('twenty cycles in a pass of two epochs are a jump', () => {
    const data = sky();
    for (const { phase } of data.signals) phase.fill(NaN, 2);
    data.slip(1, 0, 20);
    expect(data.jumps().map(([epoch, mask]) => [epoch, mask & 0b10])).toEqual([[1, 0b10]]);
  });

  test('an ionosphere that changes by 30 TECU a minute in such a pass is none', () => {
    const data = sky({ tecu: (n) => 15 * n });
    for (const { phase } of data.signals) phase.fill(NaN, 2);
    expect(data.jumps()).toEqual([]);
  });
});
