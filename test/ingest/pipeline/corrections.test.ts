import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { ingest, remove, verify } from '../../../src/index.js';
import { copyOf, newLake, rinex, rows, saved, store } from '../../lake/support.js';
import { slipscope } from '../../support/cli.js';
import { sp3Epoch, sp3File, sp3Position } from '../../support/products.js';
import { seconds } from '../../support/streams.js';

/** A lake and a path. Each call of `put` writes the path anew and ingests it. */
function reusedPath(name = 'file', lake = newLake()) {
  const path = saved(name, '');
  const put = (bytes, options = {}) => (writeFileSync(path, bytes), ingest([path], { lake, jobs: 1, ...options }));
  return { lake, path, put };
}

const values = async (lake, query) => (await rows(lake, query)).map((row) => Object.values(row).join(' '));
const phases = (lake) => values(lake, 'SELECT second(time), phase FROM observations ORDER BY time');

it('lets each new version of a file win, whatever its hash, also when an old one returns', async () => {
  const { lake, put } = reusedPath();
  await put(rinex({ seconds: [0, 10], phase: 1 }));
  for (const phase of [2, 3, 1]) {
    const { replaced, warnings } = await put(rinex({ seconds: [0, 10], phase }));
    expect(await phases(lake)).toEqual([`0 ${phase}`, `10 ${phase}`]);
    expect(replaced).toMatchObject([
      { reason: 'its earlier version in ABCD 2021-06-19 (signal rows with new values: 2)' },
    ]);
    expect(JSON.stringify(warnings)).not.toMatch(/other values|more than once/);
    expect(await rows(lake, 'FROM sources')).toHaveLength(1);
  }
});

it('keeps what only the earlier version has, until the file is removed', async () => {
  const { lake, path, put } = reusedPath();
  const whole = rinex({ seconds: [0, 10, 20], phase: 1 });
  await put(whole);
  expect((await put(rinex({ seconds: [10], phase: 2 }))).replaced[0].reason).toContain('only the earlier version has');
  expect(await phases(lake)).toEqual(['0 1', '10 2', '20 1']);
  await put(whole);
  expect(await phases(lake)).toEqual(['0 1', '10 1', '20 1']);
  expect((await put(rinex({ seconds: [86_430], phase: 4 }))).replaced).toEqual([]);
  expect(await phases(lake)).toEqual(['0 1', '10 1', '20 1', '30 4']);
  await remove({ lake, files: [path] });
  expect(await phases(lake)).toEqual([]);
});

it("takes its earlier version's place among other files, and no better one", async () => {
  const { lake, put } = reusedPath();
  await put(rinex({ seconds: [0, 10, 20], phase: 1 }));
  await store(lake, saved('larger', rinex({ seconds: [20, 30, 40, 50], phase: 9 })));
  await put(rinex({ seconds: [10, 20], phase: 2 }));
  expect((await phases(lake)).slice(0, 3)).toEqual(['0 1', '10 2', '20 9']);
});

it('corrects a member of an archive, also after a version that was refused', async () => {
  const { lake, put } = reusedPath('pieces.zip');
  const archive = (phase) => zipSync({ a: rinex({ seconds: [0], phase }), b: rinex({ seconds: [10], phase: 7 }) });
  await put(archive(1));
  for (const phase of [2, 1]) {
    expect((await put('<html>')).refused).toHaveLength(1);
    await put(archive(phase));
    expect(await phases(lake)).toEqual([`0 ${phase}`, '10 7']);
  }
});

it('counts the rows in which two different files disagree, and no others', async () => {
  const lake = newLake();
  await store(lake, saved('large.rnx', rinex({ seconds: [0, 10, 20, 30], phase: 1 })));
  const warningsOf = async (file) =>
    (await store(lake, saved('other', rinex(file))))[0].warnings.filter((text) => text.includes('other values'));
  expect(await warningsOf({ seconds: [0, 10], phase: 1 })).toEqual([]);
  const told = '2 signal rows of ABCD 2021-06-19 have other values in large.rnx; those of that file are kept';
  expect(await warningsOf({ seconds: [20, 30, 40], phase: 2 })).toEqual([told]);
  expect(await warningsOf({ seconds: [0, 10], phase: 2, version: 2 })).toEqual([told]);
});

it("keeps the station's name when a file comes again with its position corrected", async () => {
  const { lake, put } = reusedPath();
  await put(rinex({ seconds: [0], positionM: [4e6, -3e5, 4.94e6] }));
  const report = await put(rinex({ seconds: [0], positionM: [4e6, 3e5, 4.94e6] }));
  expect(report).toMatchObject({
    stored: 1,
    stationDays: 1,
    replaced: [{ reason: expect.stringContaining('ABCD 2021') }],
  });
  expect(JSON.stringify(report)).not.toContain('ABCD-2');
  expect(await values(lake, 'SELECT station, y_m FROM stations')).toEqual(['ABCD 300000']);
  expect((await verify({ lake })).damaged).toEqual([]);
});

it('takes a file with another receiver in its header for a correction, not for a second receiver', async () => {
  const { lake, put } = reusedPath();
  await put(rinex({ seconds: [0, 10], receiver: 'SIMULATED A' }));
  await put(rinex({ seconds: [0, 10], receiver: 'SIMULATED B', phase: 2 }));
  expect(await values(lake, 'SELECT station, receiver FROM stations')).toEqual(['ABCD SIMULATED B']);
});

it('keeps the stations that passed through one path in turn', async () => {
  const { lake, put } = reusedPath();
  for (const marker of ['AAAA', 'BBBB']) await put(rinex({ seconds: [0], marker }));
  expect(await values(lake, 'SELECT station FROM stations ORDER BY 1')).toEqual(['AAAA', 'BBBB']);
});

it('replaces a wrong --position', async () => {
  const [lake, file] = [newLake(), saved('piece', rinex({ seconds: [0], positionM: [0, 0, 0] }))];
  for (const position of ['10,20', '-30,40']) await ingest([file], { lake, positions: [position] });
  expect(await values(lake, 'SELECT station, round(latitude), round(longitude) FROM stations')).toEqual([
    'ABCD -30 40',
  ]);
});

it('replaces a wrong --date or --station of a log', async () => {
  const [lake, log] = [newLake(), saved('roof.bin', seconds(0, 10))];
  await ingest([log], { lake, log: { date: '2020-01-01' } });
  const { replaced } = await ingest([log], { lake, log: { date: '2020-01-08' } });
  expect(replaced[0].reason).toContain('ROOF 2020-01-01');
  expect(await values(lake, 'SELECT station, day FROM stations')).toEqual(['ROOF 2020-01-08']);
  await ingest([log], { lake, log: { date: '2020-01-08', station: 'MAST' } });
  expect(await values(lake, 'SELECT station, day FROM stations')).toEqual(['MAST 2020-01-08']);
});

it('replaces an event list, and says so', async () => {
  const { lake, path, put } = reusedPath('events.csv');
  const flare = (day, size) => `flare,${day} 05:38,${day} 06:35,${day} 06:47,${size}\n`;
  await put(`kind,start,peak,end,class\n${flare('2021-05-06', 'X4.5')}${flare('2021-05-09', 'C1.0')}`);
  writeFileSync(path, `kind,start,peak,end,class\n${flare('2021-05-06', 'M4.5')}`);
  expect((await slipscope(['ingest', path, '--lake', lake])).stderr).toContain(`replaced: ${path}`);
  expect(await values(lake, "SELECT class FROM event_reports WHERE kind = 'flare'")).toEqual(['M4.5']);
  expect(await rows(lake, 'FROM sources')).toHaveLength(1);
  expect(await ingest([path], { lake })).toMatchObject({ unchanged: 1, replaced: [] });
});

it('replaces an orbit file by one that covers it, and warns where both must stay', async () => {
  const { lake, put } = reusedPath();
  const orbit = (xKm, ...minutes) =>
    `${sp3File(minutes.flatMap((minute) => [sp3Epoch(minute), sp3Position('G01', xKm, 15e3, 15e3, 1)])).join('\n')}\n`;
  const positions = () => values(lake, 'SELECT minute(time), x_m / 1000 FROM precise_orbits ORDER BY ALL');
  await put(orbit(15_000, 0, 5));
  await put(orbit(15_001, 0, 5, 10));
  expect(await positions()).toEqual(['0 15001', '5 15001', '10 15001']);
  const { warnings } = await put(orbit(15_002, 10, 15));
  expect(JSON.stringify(warnings)).toContain('differs in 1 rows, and stays for 2');
  expect(await positions()).toHaveLength(5);
});

it('moves a recording whose marker was corrected, but not one that has lost epochs', async () => {
  const { lake, put } = reusedPath();
  await put(rinex({ seconds: [0, 10], marker: 'ABDC' }));
  expect((await put(rinex({ seconds: [0, 10, 20], marker: 'ABCD' }))).replaced).toHaveLength(1);
  await put(rinex({ seconds: [10, 20, 30], marker: 'NEXT' }));
  expect(await values(lake, 'SELECT station, epochs FROM stations ORDER BY 1')).toEqual(['ABCD 3', 'NEXT 3']);
});

it('warns when a copy of the version that was corrected comes from elsewhere', async () => {
  const { lake, put } = reusedPath();
  for (const phase of [1, 2]) await put(rinex({ seconds: [0, 10], phase }));
  const [{ warnings }] = await store(lake, saved('old', rinex({ seconds: [0, 10], phase: 1 })));
  expect(warnings.join()).toContain('2 signal rows of ABCD 2021-06-19 have other values');
});

const flare = (size) => `kind,start,peak,end,class\nflare,2021-06-19 00:38,2021-06-19 00:45,2021-06-19 00:57,${size}\n`;

it('has verify find a replaced list that a copy over an older lake has kept', async () => {
  const { lake, put } = reusedPath('events.csv');
  await put(flare('X1.0'));
  const older = copyOf(lake);
  await put(flare('M1.0'));
  expect((await verify({ lake })).damaged).toEqual([]);
  cpSync(lake, older, { recursive: true });
  expect((await verify({ lake: older, repair: true })).damaged).toMatchObject([
    { problem: 'it holds what a correction had replaced' },
  ]);
  expect(await values(older, 'SELECT class FROM event_reports')).toEqual(['M1.0']);
  await put(flare('X1.0'));
  expect((await verify({ lake })).damaged).toEqual([]);
});

it('reads a file that version 0.1 stored once more', async () => {
  const { lake, path, put } = reusedPath();
  await put(rinex({ seconds: [0], phase: 1 }));
  // As if 0.1 had read phase 1 where the file says 2.
  writeFileSync(path, rinex({ seconds: [0], phase: 2 }));
  const inputs = join(lake, '_state', 'inputs');
  const file = join(
    inputs,
    readdirSync(inputs, { recursive: true }).find((name) => name.endsWith('.json')),
  );
  const { stationDays, days, evidence } = JSON.parse(readFileSync(file, 'utf8'));
  const { size, mtimeMs } = statSync(path);
  writeFileSync(file, JSON.stringify({ stamp: `${size} ${mtimeMs}`, stationDays, days, evidence }));
  await ingest([path], { lake, jobs: 1 });
  expect(await phases(lake)).toEqual(['0 2']);
});

it('refuses a folder with nothing readable, takes a long name in --position, and says that --station is for logs', async () => {
  const [path, folder] = [saved('site', rinex({ seconds: [0] })), dirname(saved('README', 'Hello'))];
  const options = { lake: newLake(), jobs: 1, positions: ['abcd00xyz=4e6,3e5,4.94e6'], log: { station: 'ROOF' } };
  const { lake, refused, warnings } = await ingest([path, folder], options);
  expect(refused).toEqual([{ file: folder, reason: 'none of its files could be read' }]);
  expect(JSON.stringify(warnings)).toContain('are for receiver logs');
  expect(await values(lake, 'SELECT station, y_m FROM stations')).toEqual(['ABCD 300000']);
  await expect(remove({ lake, files: [''] })).rejects.toThrow('An empty path');
});
