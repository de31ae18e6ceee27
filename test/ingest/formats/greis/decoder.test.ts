import { expect, test } from 'vitest';
import { formatTime } from '../../../../src/gnss/time.js';
import { GreisDecoder } from '../../../../src/ingest/formats/greis/decoder.js';
import { decodeAll, epochsOf } from '../../../support/streams.js';

function message(id, values) {
  const body = Buffer.from(values.buffer);
  const bytes = Buffer.concat([Buffer.from(id + (body.length + 1).toString(16).toUpperCase().padStart(3, '0')), body]);
  const turn = (byte) => ((byte * 4) % 256) + (byte >> 6);
  return Buffer.concat([bytes, Buffer.from([turn(bytes.reduce((sum, byte) => turn(sum) ^ byte, 0)), 10])]);
}

const time = (second) => message('~~', Uint32Array.of(second * 1000));
const date = (base = 0) => message('RD', Uint8Array.of(0xe4, 0x07, 1, 1, base));
const list = (...usis) => message('SI', Uint8Array.from(usis));
const data = (ranges = [0, 5e8], lockS = 100) => [
  message('rc', Int32Array.from(ranges)),
  message('cp', Int32Array.of(0, 0)),
  message('TC', Uint16Array.of(lockS, 100)),
];
const decode = (...messages) => epochsOf(decodeAll(new GreisDecoder({ nowGpsS: () => 1.8e9 }), ...messages.flat()));
const timesOf = (epochs) => epochs.map(({ day, ticks }) => formatTime(day * 86_400 + ticks / 1e7));

test('short forms give the range and phase worked out by hand, and a fall of [TC] flags the phase', () => {
  const epochs = decode(time(0), date(), list(5, 7), data(), time(1), data(undefined, 0));
  expect(epochs[0].measurements).toMatchObject([
    { satellite: 'G05', signal: '1C', code: 22_484_434.35, phase: 118_156_500, lli: 255 },
    { satellite: 'G07', signal: '1C', code: 23_983_396.64, phase: 126_033_600, lli: 255 },
  ]);
  expect(epochs[1].measurements.map(({ lli }) => lli)).toEqual([1, 255]);
});

test('the day turns at midnight without a new date, and UTC becomes GPS time', () => {
  expect(timesOf(decode(time(86_399), date(), list(5, 7), data(), time(0), data()))).toEqual([
    '2020-01-01T23:59:59',
    '2020-01-02T00:00:00',
  ]);
  expect(timesOf(decode(time(0), date(1), list(5, 7), data()))).toEqual(['2020-01-01T00:00:18']);
});

test('data whose time mark was lost is not given to the epoch before', () => {
  const epochs = decode(time(0), date(), list(5, 7), data(), time(1).fill(0, 6, 8), data([9, 9]), time(2), data());
  expect(timesOf(epochs)).toEqual(['2020-01-01T00:00:00', '2020-01-01T00:00:02']);
  expect(epochs[0].measurements[0].code).toBe(22_484_434.35);
});

test('after a lost list of satellites, no range goes to the wrong one', () => {
  const swapped = data([0, -3e8]);
  const lost = list(5, 9).fill(0, 5, 6);
  const epochs = decode(
    time(0),
    date(),
    list(5, 7),
    data(),
    time(1),
    lost,
    swapped,
    time(2),
    swapped,
    time(3),
    list(5, 9),
    swapped,
  );
  expect(epochs.map(({ measurements }) => measurements[1].satellite)).toEqual(['G07', 'G09']);
});

test.each([
  [0.115, 440_000_000],
  [0.125, -560_000_000],
])("an SBAS satellite overhead is 35,795 km away, whether the firmware's offset is %d s", (_, short) => {
  const [epoch] = decode(time(0), date(), list(129, 7), message('EL', Int8Array.of(90, 40)), data([short, 0]));
  expect(epoch.measurements[0].code / 1000).toBeCloseTo(35_795, 0);
});
