import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { events, indices, ingest, simulator } from '../../../src/index.js';
import { parseDay } from '../../../src/gnss/time.js';
import { Lake } from '../../../src/lake/lake.js';
import { simulatedDrivers } from '../../../src/simulator/writers/space-weather.js';
import { withSession } from '../../../src/analytics/engine/session.js';
import { dayConditions } from '../../../src/analytics/events/conditions.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { scratch } from '../../support/scratch.js';
import { dailyEvents, dstLine, lakeOf, OMNI2_FILL, omniLine } from '../../support/space-weather.js';

const brief = ({ rows }) => rows.map((row) => `${row.id} ${row.class} ${row.peak_value}`);
const kpJson = (date, values) =>
  JSON.stringify(values.map((Kp, slot) => ({ time_tag: `${date}T${String(slot * 3).padStart(2, '0')}:00:00`, Kp })));

describe('hand-made sources', () => {
  const flare = (size) => `  10 +     0900   0910      0930  G15  5   XRA  1-8A      ${size}    1.0E-03   1234`;
  const FILES = [
    dstLine('2030-02-01', []) +
      dstLine('2030-02-02', { 3: 20, 4: -30, 5: -80, 6: -120, 7: -90, 8: -55, 9: -40 }) +
      dstLine('2030-02-03', []),
    dstLine('2030-02-03', [], { version: 0, rest: -7 }) + dstLine('2030-02-04', [], { version: 0, rest: -7 }),
    omniLine(55, [2030, 34, 0], { ...OMNI2_FILL, 41: -6, 17: 1 }) +
      omniLine(55, [2030, 35, 0], { ...OMNI2_FILL, 41: -6, 17: 2 }),
    omniLine(46, [2030, 34, 0, 30], { 19: 9, 22: 400, 38: 10, 42: 99999 }),
    kpJson('2030-03-01', [2, 4.67, 8.67, 6, 3, 2, 2, 2]),
    dailyEvents(
      '2030 02 03',
      [flare('X1.0'), '  20       1500   1501      1502  SAG  G   RBR  1415      5000   '],
      '2030 Feb 04 0357',
    ),
    dailyEvents('2030 02 03', [
      flare('M2.1'),
      '  10       0905   0906      0920  SVI  G   RBR  1415      300   ',
      '  10       0902   0908      0912  LEA  G   RBR  1415      700   ',
    ]),
    'time,start_time,end_time,flare_id,xrsb_irrad,flare_class\n2030-02-03 09:11:00,2030-02-03 09:01:00,,1,3.1e-05,M3.1\n',
    'start,peak,class,name\n2030-02-03 09:00,2030-02-03 09:12,M2,Mine\n',
    kpJson('2015-12-31', [3, 3, 4, 5, 6, 5, 6, 6]),
    kpJson('2016-01-01', [6, 5, 5, 3, 3, 2, 1, 2]),
    kpJson('2015-12-30', [1, 1, 1, 1, 1, 1, 1, 1]),
    dstLine('2015-03-18', [-200, -189, -100, -60]),
  ];
  let lake;
  beforeAll(async () => ({ lake } = await lakeOf(FILES)));

  it('times a storm from the last calm peak to its recovery', async () => {
    expect((await events({ lake, day: '2030-02-02' })).rows).toMatchObject([
      {
        ...{ id: 'storm-2030-02-02', class: 'intense', peak_value: -120, unit: 'nT' },
        phases: 'main 2030-02-02T03:00:00/2030-02-02T06:00:00; recovery 2030-02-02T06:00:00/2030-02-02T09:00:00',
      },
    ]);
  });

  it('prefers final to republished to quick-look, and the finer step', async () => {
    const values = async (index, day) =>
      (await indices({ lake, index, from: day, to: `${day}T02:00` })).rows.map((row) => row.value);
    expect(await values('dst', '2030-02-03')).toEqual([-5, -5]);
    expect(await values('dst', '2030-02-04')).toEqual([-6, -7]);
    expect([await values('bz', '2030-02-03'), await values('bz', '2030-02-04')]).toEqual([[9], [2]]);
  });

  it('keeps the extremes of a bin', async () => {
    const { rows } = await indices({ lake, index: 'dst', day: '2030-02-02', bin: '1d' });
    expect(rows).toMatchObject([{ min: -120, max: 20, samples: 24, value: -480 / 24 }]);
  });

  it('gives one row for a flare in three lists and a burst from two observatories, by the last issue', async () => {
    expect((await events({ lake, day: '2030-02-03' })).rows).toMatchObject([
      { id: 'flare-2030-02-03T0910', class: 'M2.1', true_flux: 3.1e-5, name: 'Mine', source: 'SWPC daily events' },
      {
        id: 'burst-2030-02-03T0908',
        peak_value: 700,
        end_utc: '2030-02-03T09:20:00',
        flare_id: 'flare-2030-02-03T0910',
      },
    ]);
  });

  it('does not depend on the order of ingest', async () => {
    const other = await lakeOf(FILES.slice(6).reverse());
    await lakeOf(FILES.slice(0, 6).reverse(), other.lake);
    expect((await events({ lake: other.lake })).rows).toEqual((await events({ lake })).rows);
  });

  it('falls back on Kp, where 9− is G4', async () => {
    expect(brief(await events({ lake, day: '2030-03-01' }))).toEqual(['storm-2030-03-01 G4 8.667']);
  });

  it('replaces a built-in storm and keeps its id, unless the data holds only a part of it', async () => {
    expect((await events({ lake, day: '2016-01-01' })).rows).toMatchObject([
      { id: 'storm-2016-01-01', class: 'G2', min_dst: -116 },
    ]);
    expect(brief(await events({ lake, day: '2015-03-18' }))).toEqual(['storm-2015-03-17 intense -234']);
  });

  it('tells quiet from no index data', async () => {
    const days = ['2030-02-01', '2030-02-02', '2030-02-03', '2030-02-10'].map(parseDay);
    expect([...(await withSession({ lake }, (session) => dayConditions(session, days))).values()]).toEqual([
      { state: 'quiet', why: 'lowest Dst -5 nT, flares could not be checked' },
      { state: 'disturbed', why: 'storm-2030-02-02 (intense, -120 nT)' },
      { state: 'quiet', why: 'lowest Dst -5 nT, largest flare M2.1' },
      { state: 'unknown', why: 'no index data' },
    ]);
    expect((await events({ lake, day: '2030-02-01' })).notes.join()).toContain('was quiet');
    expect((await events({ lake, day: '2030-02-10' })).notes.join()).toContain('no index data');
  });

  it('filters by least class', async () => {
    const kinds = async (minClass) =>
      (await events({ lake, from: '2030-01-01', minClass })).rows.map((row) => row.class);
    expect([await kinds('M2'), await kinds('X'), await kinds('G4,weak')]).toEqual([['M2.1'], [], ['weak', 'G4']]);
  });
});

describe('simulated drivers', () => {
  const { 'simulated-events.csv': list, ...series } = simulatedDrivers(simulator.demoScenario());
  const simulatedLake = () => {
    const lake = Lake.create(join(scratch(), 'lake'));
    lake.accepts(true);
    return lake.root;
  };

  it('give the scenario, once, from the series alone and with the list', async () => {
    const { lake } = await lakeOf(Object.values(series), simulatedLake());
    expect((await events({ lake })).rows.map((row) => row.id)).toEqual([
      'flare-2021-06-20T1106',
      'burst-2021-06-20T1119',
      'storm-2021-06-21',
    ]);
    expect((await indices({ lake, index: 'dst' })).rows[0].source).toBe('simulator');
    await lakeOf([list], lake);
    expect(brief(await events({ lake }))).toEqual([
      'flare-2021-06-20T1105 X5.0 0.0005',
      'burst-2021-06-20T1119 severe 100000',
      'storm-2021-06-21 intense -180',
    ]);
  });

  it('never count in a real lake', async () => {
    const real = Lake.create(join(scratch(), 'lake'));
    real.accepts(false);
    const { lake } = await lakeOf([list, series['simulated-dst.txt']], real.root);
    expect((await events({ lake, from: '2021-06-01', to: '2021-07-01' })).rows).toEqual([]);
  });
});

describeCorpus('real indices and lists', () => {
  const lake = join(scratch(), 'lake');
  const add = async (...paths) =>
    expect(
      (
        await ingest(
          paths.map((path) => corpus(`reference/${path}`)),
          { lake },
        )
      ).refused,
    ).toEqual([]);
  beforeAll(() =>
    add(
      'indices/dst',
      'flares/20170906events.txt',
      'flares/goes-xrs-report/goes-xrs-report_2003.txt',
      'flares/g15_xrs_1m_20170901_20170930.csv.bz2',
    ),
  );

  it('finds the published minima of Dst', async () => {
    const result = await events({ lake, day: '2003-10-30,2003-11-20,2015-03-17', kind: 'storm' });
    expect(brief(result)).toEqual([
      'storm-2003-10-29 super -353',
      'storm-2003-10-30 super -383',
      'storm-2003-11-20 super -422',
      'storm-2015-03-17 intense -234',
    ]);
    expect(result.rows.every((row) => row.source === 'Dst, WDC Kyoto (final)')).toBe(true);
  });

  it('gives the same storm in any range', async () => {
    const all = (await events({ lake, kind: 'storm' })).rows;
    for (const row of all.filter((_, at) => at % 200 === 0)) {
      expect((await events({ lake, kind: 'storm', from: row.peak_utc!, to: row.end_utc! })).rows).toContainEqual(row);
    }
  });

  it('finds the great flares and the burst', async () => {
    expect(brief(await events({ lake, day: '2003-10-28,2017-09-06', minClass: 'X9,severe' }))).toEqual([
      'flare-2003-10-28T1110 X17.2 0.00172',
      'flare-2017-09-06T1202 X9.3 0.00093',
      'burst-2017-09-06T1202 severe 19000',
    ]);
  });

  it("finds NOAA's X8.2 of 2017-09-10 in the flux alone, and gives the flux on the true scale", async () => {
    const { rows } = await events({ lake, day: '2017-09-10', minClass: 'X' });
    expect(rows).toMatchObject([{ id: 'flare-2017-09-10T1606', class: 'X8.2', source: 'X-ray flux, GOES 8-15' }]);
    const flux = await indices({ lake, index: 'xray_long', day: '2017-09-06', bin: '1d' });
    expect(flux.rows[0].max).toBeCloseTo(9.3293e-4 / 0.7, 9);
  });

  it('takes the timing from SYM-H and keeps the minimum of Dst', async () => {
    await add('indices/symh/SYM-H.txt');
    expect((await events({ lake, day: '2024-05-11', kind: 'storm' })).rows).toMatchObject([
      {
        id: 'storm-2024-05-11',
        peak_utc: '2024-05-11T02:15:00',
        peak_value: -406,
        min_symh: -497,
        name: 'Gannon storm',
      },
    ]);
  });
});
