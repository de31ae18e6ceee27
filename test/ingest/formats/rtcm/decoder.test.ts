import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDay, parseDay, parseTime } from '../../../../src/gnss/time.js';
import { RtcmDecoder } from '../../../../src/ingest/formats/rtcm/decoder.js';
import { decodeAll, epochsOf, msm4, rtcmFrame, seconds } from '../../../support/streams.js';

const nowGpsS = () => parseTime('2025-06-04T12:00');
const decoder = (more = {}) => new RtcmDecoder({ day: parseDay('2020-01-01'), nowGpsS, ...more });
const firstOfEach = (...frames) => epochsOf(decodeAll(decoder(), ...frames)).map((e) => e.measurements[0]);
const WEDNESDAY_S = 3 * 86_400;

test('an MSM4 cell has the range, phase and SNR worked out by hand', () => {
  const [epoch] = epochsOf(decodeAll(decoder(), msm4(WEDNESDAY_S + 30)));
  expect([formatDay(epoch.day), epoch.ticks]).toEqual(['2020-01-01', 30e7]);
  expect(epoch.measurements).toMatchObject([
    { satellite: 'G05', signal: '1C', code: 21_135_368.289, phase: 70.5 * 1_575_420, snr: 45, doppler: NaN },
  ]);
});

test('the invalid marker is a missing value', () => {
  expect(firstOfEach(msm4(0, { code: -16_384 }))).toMatchObject([{ code: NaN, phase: 70.5 * 1_575_420 }]);
});

test('a lock that is too young sets bit 0 of the LLI; the half-cycle bit does not', () => {
  const frames = [msm4(0, { lock: 12 }), msm4(1, { lock: 12, half: 1 }), msm4(2, { lock: 5 }), msm4(3, { lock: 6 })];
  // After a gap of 100 s, a lock of 16 to 33 s is longer than before and yet new.
  expect(firstOfEach(...frames, msm4(103, { lock: 10 })).map(({ lli }) => lli)).toEqual([255, 2, 1, 255, 1]);
});

test('a legacy phase goes on through its rollover of 1,500 cycles', () => {
  const legacy = (second, phaseUnits) =>
    rtcmFrame([
      [12, 1002],
      [12, 0],
      [30, second * 1000],
      [1, 0],
      [5, 1],
      [4, 0],
      [6, 5],
      [1, 0],
      [24, 0],
      [20, phaseUnits],
      [7, 127],
      [8, 70],
      [8, 180],
    ]);
  const rolloverUnits = Math.round((1500 * 299_792_458) / 1_575_420_000 / 0.0005);
  const [before, after] = firstOfEach(legacy(0, 285_000), legacy(1, 285_000 - rolloverUnits));
  expect(after.phase).toBeCloseTo(before.phase, 1);
});

test('cutting the bytes anywhere changes nothing, and damage costs only the frame that it hits', () => {
  const bytes = seconds(0, 8);
  const whole = epochsOf(decodeAll(decoder(), bytes)).map(({ ticks, measurements }) => ({ ticks, measurements }));
  const place = fc.nat(bytes.length - 1);
  fc.assert(
    fc.property(place, place, fc.integer({ min: 1, max: 255 }), (cut, hit, flip) => {
      const damaged = Buffer.from(bytes);
      damaged[hit] ^= flip;
      const epochs = epochsOf(decodeAll(decoder(), damaged.subarray(0, cut), damaged.subarray(cut)));
      expect(epochs).toMatchObject(whole.toSpliced(Math.floor(hit / (bytes.length / 8)), 1));
    }),
  );
});

test('the week comes from a later message, from the clock if that agrees, or not at all', () => {
  const dayOf = (options, ...frames) =>
    epochsOf(decodeAll(decoder(options), ...frames)).map(({ day }) => formatDay(day));
  const noon = msm4(WEDNESDAY_S + 43_200);
  const mjd57099 = rtcmFrame([
    [12, 1013],
    [12, 0],
    [16, 57_099],
    [17, 43_190],
    [13, 0],
  ]);
  expect(dayOf({}, noon, mjd57099)).toEqual(['2015-03-18']);
  expect(dayOf({ day: undefined, live: true }, noon)).toEqual(['2025-06-04']);
  expect(dayOf({ day: undefined, live: true }, msm4(WEDNESDAY_S))).toEqual([]);
  expect(dayOf({ day: undefined }, noon)).toEqual([]);
  expect(dayOf({ day: parseDay('2020-01-04') }, msm4(604_799), msm4(0))).toEqual(['2020-01-04', '2020-01-05']);
});

test('a message that is shorter than its masks say is counted, and the next is read', () => {
  const own = decoder();
  expect(
    epochsOf(
      decodeAll(
        own,
        rtcmFrame([
          [12, 1077],
          [40, 1],
        ]),
        msm4(0),
      ),
    ),
  ).toHaveLength(1);
  expect(own.losses.list()).toEqual(['messages 1077 too short for their content: 1']);
});
