import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { ingest, sql } from '../../../src/index.js';
import { parseDay } from '../../../src/gnss/time.js';
import { DAY, newLake, orbitFile, quarter, rinex, rows, saved, tables } from '../../lake/support.js';
import { slipscope } from '../../support/cli.js';
import { sp3Epoch, sp3File, sp3Position } from '../../support/products.js';

it('gives the same tables when orbits come last and the RINEX files are gone', async () => {
  const [early, late, orbits, folder] = [newLake(), newLake(), await orbitFile(), await quarter(0)];
  await ingest([orbits, folder], { lake: early });
  await ingest([folder], { lake: late });
  expect(await rows(late, 'SELECT count(elevation) AS n FROM look_angles')).toEqual([{ n: 0 }]);
  rmSync(folder, { recursive: true });
  expect(await ingest([orbits], { lake: late })).toMatchObject({ stored: 1, refreshed: 2 });
  expect(await rows(late, 'FROM look_angles WHERE elevation IS NULL')).toEqual([]);
  expect(await tables(late)).toEqual(await tables(early));
});

it('takes --position for a header with none, and keeps it through a later merge', async () => {
  const lake = newLake();
  const piece = (second) => saved('piece', rinex({ seconds: [second], positionM: [0, 0, 0] }));
  expect(await slipscope(['ingest', piece(0), '--lake', lake, '--position', '10,-20,30'])).toMatchObject({ code: 0 });
  await ingest([piece(30)], { lake });
  expect(await rows(lake, 'SELECT latitude, longitude, position_source, epochs FROM stations')).toEqual([
    { latitude: expect.closeTo(10, 6), longitude: expect.closeTo(-20, 6), position_source: 'given', epochs: 2 },
  ]);
});

it("warns past the satellite table's end, until ingested metadata overrides it", async () => {
  const lake = newLake();
  const file = saved('piece', rinex({ seconds: [(parseDay('2060-01-01') - DAY) * 86_400] }));
  expect(JSON.stringify((await ingest([file], { lake })).warnings)).toContain('the satellite table ends on');
  expect((await sql('SELECT 1', { lake })).notes.join()).toContain('the satellite table ends on');

  const sinex = [
    '%=SNX 2.02 TST 60:010:00000 TST 00:000:00000 00:000:00000 C 00000 0',
    ...['+SATELLITE/IDENTIFIER', ' G099 2059-001A 99999 GPS-IIIF        invented', '-SATELLITE/IDENTIFIER'],
    ...['+SATELLITE/PRN', ' G099 2059:100:00000 0000:000:00000 G01', '-SATELLITE/PRN', '%ENDSNX\n'],
  ];
  await ingest([saved('metadata.snx', sinex.join('\n'))], { lake });
  const result = await sql('SELECT satellite, block FROM vehicles', { lake });
  expect(result.rows).toEqual([{ satellite: 'G01', block: 'GPS-IIIF' }]);
  expect(result.notes.join()).not.toContain('the satellite table ends on');
});

it('lets no member name or marker choose a path', async () => {
  const lake = newLake();
  const archive = zipSync({
    '../../../escaped': rinex({ seconds: [0], marker: '../../up/x' }),
    '../../../../escaped': rinex({ seconds: [0], marker: '/..\\..' }),
  });
  await ingest([saved('pieces.zip', archive)], { lake });
  expect(readdirSync(join(lake, 'observations', 'day=2021-06-19'))).toEqual(['station=UNKN', 'station=UPX0']);
  expect(readdirSync(dirname(lake))).toEqual(['lake']);
  expect(readdirSync(lake, { recursive: true }).join()).not.toContain('escaped');
});

it('never mixes simulated and real data', async () => {
  const simulated = saved('piece', rinex({ seconds: [0] }));
  const real = saved('orbit.sp3', `${sp3File([sp3Epoch(0), sp3Position('G01', 15e3, 15e3, 15e3, 1)]).join('\n')}\n`);
  for (const [first, second, reason] of [
    [simulated, real, 'it is real and the lake holds simulated data'],
    [real, simulated, 'it is simulated and the lake holds real data'],
  ]) {
    const report = await ingest([first, second], { lake: newLake() });
    expect(report).toMatchObject({ stored: 1, refused: [{ file: second, reason: expect.stringContaining(reason) }] });
  }
});

it('exits with 1 while a file is refused, 0 once it is mended, and 2 on wrong usage', async () => {
  const lake = newLake();
  const folder = dirname(saved('good.rnx', rinex({ seconds: [0] })));
  const bad = join(folder, 'bad.21d.Z');
  const codeOf = async (...args) => (await slipscope(['ingest', '--lake', lake, ...args])).code;
  writeFileSync(join(folder, 'README'), 'Notes on this campaign.\n');
  writeFileSync(bad, '<!DOCTYPE html><html>Log in</html>');
  expect(await codeOf(folder)).toBe(1);
  expect(await rows(lake, 'SELECT file, epochs FROM refused, stations')).toEqual([{ file: bad, epochs: 1 }]);
  writeFileSync(bad, rinex({ seconds: [30] }));
  expect(await codeOf(folder)).toBe(0);
  expect(await rows(lake, 'FROM refused')).toEqual([]);
  expect([await codeOf(join(folder, 'absent')), await codeOf(folder, '--position', 'here')]).toEqual([2, 2]);
});
