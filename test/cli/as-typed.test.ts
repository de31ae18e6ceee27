import { mkdirSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { correctDelay, impact, ingest, slips, status } from '../../dist/index.js';
import { Lake } from '../../src/lake/lake.js';
import { registerSite } from '../../src/lake/sites.js';
import { blankSite } from '../../src/ingest/formats/stream/events.js';
import { findInputs } from '../../src/ingest/pipeline/inputs.js';
import { resolveStation, splitReceivers } from '../../src/analytics/engine/selection/names.js';
import { createProgram } from '../../src/cli/program.js';
import { joinSpacedLists } from '../../src/cli/spaced-lists.js';
import { rowsOf } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { simulatedLake } from '../support/simulated.js';

describe('lists that PowerShell has split', () => {
  /** `_` stands for a space inside an argument. */
  const wordsOf = (line) => line.split(' ').map((word) => word.replaceAll('_', ' '));
  const mended = (line) => joinSpacedLists(createProgram(), wordsOf(line));

  it.each([
    ['--lake slips slips --station A B --by=time band', '--lake slips slips --station A,B --by time,band'],
    ['fetch --day 2015-076_2015-077 --what orbits maps', 'fetch --day 2015-076,2015-077 --what orbits,maps'],
    ['remove --station ABMF BRUX --day 2015-076 2015-077', 'remove --station ABMF,BRUX --day 2015-076,2015-077'],
    ['impact --station ABMF 2003-10-28_11:10', 'impact --station ABMF 2003-10-28_11:10'],
    ['impact --station ABMF BRUX halloween --format csv', 'impact --station ABMF,BRUX --format csv halloween'],
    ['impact --station ABMF BRUX --format csv halloween', 'impact --station ABMF,BRUX --format csv halloween'],
    ['impact --station ABMF 2003-10-28 --system G S', 'impact --station ABMF --system G,S 2003-10-28'],
    ['plot --station ABMF BRUX --system G R slips', 'plot --station ABMF,BRUX --system G,R slips'],
    ['snr --receiver TRIMBLE_NETR9 --from 2003-10-28_11:00', 'snr --receiver TRIMBLE_NETR9 --from 2003-10-28_11:00'],
    ['snr --receiver TRIMBLE_NETR9 LEICA', 'snr --receiver TRIMBLE_NETR9,LEICA'],
    ['correct delay --frequency 150 MHz L1', 'correct delay --frequency 150_MHz_L1'],
    ['ingest --station ROOF a.rtcm b.rtcm', 'ingest --station ROOF a.rtcm b.rtcm'],
    ['ingest --position ROOF=45 -10.5 300 2003', 'ingest --position ROOF=45,-10.5,300 2003'],
    ['fetch --region -10_20_30_40', 'fetch --region -10,20,30,40'],
  ])('%s', (given, meant) => {
    expect(mended(given)).toEqual(wordsOf(meant));
  });

  it('are refused where the event could be either of two words', () => {
    expect(() => mended('impact --block IIF halloween --receiver leica javad')).toThrow('which word is the event');
  });

  it('keep a space that belongs to a value', async () => {
    const { rows } = await correctDelay({ lake: scratch(), tec: 10, frequency: '150 MHz L1 1.4 GHz' });
    expect(rows.map((row) => row.frequency_mhz)).toEqual([150, 1575.42, 1400]);
  });

  it.each([
    ['TRIMBLE LEICA', ['TRIMBLE', 'LEICA']],
    ['TRIMBLE ALLOY', ['TRIMBLE ALLOY']],
    ['TRIMBLE NETR9', ['TRIMBLE NETR9']],
  ])('read --receiver %j as %j', (given, meant) => {
    expect(splitReceivers(given, ['TRIMBLE ALLOY', 'LEICA GR50'])).toEqual(meant);
  });
});

it('a long station name finds its own site among those that share the code', () => {
  const lake = Lake.create(scratch());
  const register = (code, suffix, x) => registerSite(lake, { code, suffix }, { ...blankSite(), positionM: [x, 0, 0] });
  for (const [code, suffix, x] of [
    ['ABMF', '00FRA', 6e6],
    ['ABMF', '00GLP', -6e6],
    ['BRUX', undefined, 6e6],
    ['TWIN', undefined, 6e6],
    ['TWIN', undefined, -6e6],
  ])
    register(code, suffix, x);
  const names = ['ABMF00FRA', 'ABMF00GLP', 'ABMF01GLP', 'BRUX00BEL'].map((name) => resolveStation(lake, name));
  expect(names).toEqual(['ABMF', 'ABMF-2', 'ABMF01GLP', 'BRUX']);
  expect(() => resolveStation(lake, 'TWIN00BEL')).toThrow('could be TWIN or TWIN-2');
});

it('patterns are expanded where the shell has not', () => {
  const folder = scratch();
  for (const name of ['day (1)', 'day (2)']) mkdirSync(join(folder, name));
  for (const name of ['a.rnx', 'B.RNX', '._a.rnx', 'arnx', 'day (1)/c.rnx', 'day (2)/d.rnx'])
    writeFileSync(join(folder, name), '');
  const found = (pattern) => findInputs([join(folder, pattern)]).files.map(({ path }) => relative(folder, path));
  expect(found('*.rnx')).toEqual(['B.RNX', 'a.rnx']);
  expect(found('day (?)/c.rnx')).toEqual([join('day (1)', 'c.rnx')]);
  expect(found('*/*.rnx')).toHaveLength(2);
  expect(() => found('*.crx')).toThrow(/There is no file or folder .*\*\.crx/);
});

describe('on a lake', async () => {
  const { lake } = await simulatedLake(({ days }) => ({ days: days.slice(1, 2), hours: [11, 11.5], systems: ['G'] }));

  it('stations, lists and days are taken as typed', async () => {
    const rows = await rowsOf(['status', '--station', 'sm0100xxx', 'SM03', '--day', '20.06.2021', '--lake', lake]);
    expect(rows.map(({ station }) => station)).toEqual(['SM01', 'SM03']);
    expect((await status({ lake, station: 'SM02 SM03', from: '2021/06/20 11:00' })).rows).toHaveLength(2);
    expect(Object.keys((await slips({ lake, by: 'station band' })).rows[0]).slice(0, 2)).toEqual(['station', 'band']);
  });

  it.each(['25.06.2021', '2021/06/25'])('%s does not match the event of another day', async (event) => {
    const list = join(scratch(), 'events.csv');
    writeFileSync(list, 'time,kind,class\n2021-06-20T11:10,flare,X1\n');
    await ingest([list], { lake });
    await expect(impact({ lake, event })).rejects.toThrow('slipscope events --day 2021-06-25');
  });
});
