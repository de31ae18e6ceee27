import { join } from 'node:path';
import { expect, it } from 'vitest';
import { monitor, sql } from '../../dist/index.js';
import { createDecoder } from '../../src/ingest/pipeline/log-file.js';
import { OneStation } from '../../src/monitor/links/one-station.js';
import { folderOf, NAVIGATION, observations } from '../ingest/misreading/support.js';
import { scratch } from '../support/scratch.js';
import { decodeAll, epochsOf, msm4, rtcmFrame } from '../support/streams.js';

async function replayed(files, options = {}) {
  const [lake, rows, notes] = [join(scratch(), 'lake'), [], []];
  const heard = { onMinute: (row) => rows.push(row), onNote: (text) => notes.push(text) };
  await monitor([folderOf(files)], { lake, speed: Infinity, ...heard, ...options });
  return { lake, rows, notes: notes.join('\n') };
}

it('gives the TEC of reversed phase, and none for a receiver that has left its place', async () => {
  const { rows, notes } = await replayed({
    NAVIGATION,
    flipped: observations({ marker: 'FLIP', signs: [-1, -1], epochs: 161 }),
    plane: observations({ marker: 'FLYS', epochs: 161, eastM: (second) => 250 * Math.max(0, second - 4200) }),
  });
  const vtec = (name, time) => rows.find((row) => row.station === name && row.time.endsWith(time)).vtec;
  // The shell has 20 TECU and gains 10 an hour.
  expect(Math.abs(vtec('FLIP', '01:18:00') - 33)).toBeLessThan(2);
  expect(Math.abs(vtec('FLYS', '01:06:00') - 31)).toBeLessThan(2);
  expect(vtec('FLYS', '01:18:00')).toBeNull();
  expect(notes).toMatch(/FLIP: the phase of G L2W runs against the code/);
  expect(notes).toMatch(/FLYS: no TEC: .* it moves/);
});

it('does not splice the replays of two receivers', async () => {
  const { lake, notes } = await replayed({
    base: observations(),
    rover: observations({ serial: '2', fromS: 15, epochs: 8, eastM: () => 2 }),
  });
  expect((await sql('SELECT receiver_serial, epochs FROM stations', { lake })).rows).toEqual([
    { receiver_serial: '1', epochs: 10 },
  ]);
  expect(notes).toMatch(/rover: 8 epochs within the time of .*base are left out/);
});

const WEDNESDAY_S = 3 * 86_400;
const live = (frames) => decodeAll(createDecoder('RTCM 3', '2020-01-01', true), ...frames);
const at = (station, ...seconds) => seconds.map((second) => msm4(WEDNESDAY_S + second, { station }));
// prettier-ignore
const position = (station, yM) =>
  rtcmFrame([[12, 1005], [12, station], [10, 0], [38, 4e10], [2, 0], [38, yM * 1e4], [2, 0], [38, 4.94e10]]);

it.each([
  ['interleaved', [position(1, 1), position(2, 2), ...[0, 1, 2].flatMap((s) => [...at(1, s), ...at(2, s)])], [1, 1, 1]],
  ['in turn', [position(1, 1), ...at(1, 0, 1), position(2, 2), ...at(2, 2, 3)], [1, 1, 2, 2]],
  ['in turn, for long', [position(1, 1), ...at(1, 0, 1), position(2, 2), ...at(2, 2, 70, 71)], [1, 1, 2, 2, 2]],
  ['described under another ID', [position(9, 9), ...at(1, 0, 1)], [9, 9]],
])('a live link follows one station at a time: %s', (_, frames, ysM) => {
  const one = new OneStation(() => undefined);
  const events = [...live(frames).flatMap((event) => one.push(event)), ...one.flush()];
  const placeBefore = (index) => events.slice(0, index).findLast(({ site }) => site?.positionM)?.site.positionM[1];
  expect(events.flatMap((event, index) => (event.epoch ? [placeBefore(index)] : []))).toEqual(ysM);
});

it('a live link goes forward over a gap of five days', () => {
  const later = Array.from({ length: 15 }, (_, second) => second - 2 * 86_400);
  const decoder = createDecoder('RTCM 3', '2020-01-01', true);
  const days = epochsOf([...at(0, 0, 1), ...at(0, ...later)].flatMap((frame) => decoder.push(frame))).map(
    ({ day }) => day,
  );
  expect([...new Set(days)].map((day) => day - days[0])).toEqual([0, 5]);
});
