import { expect, it } from 'vitest';
import { tec } from '../../../src/index.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { ingested } from './support.js';

const JUMPS = 'SELECT count(*) FROM tracking WHERE jump_bits > 0';
const ingestCase = (name, options = {}) => ingested(corpus(`../cases/${name}`), options);

// The right results are those of the corpus's cases/README.md.
describeCorpus('inputs that are easily misread', () => {
  it.each([
    ['beidou-nav-2', `SELECT round(elevation, 2)::DOUBLE FROM tracking WHERE time = '2020-01-01 01:00'`, [76.67]],
    ['beidou-obs-2', JUMPS, [0]],
    ['moving', 'SELECT count(elevation) FROM tracking', [0]],
    ['glonass-channel', 'SELECT frequency_hz FROM signals', [1602.5625e6]],
    ['two-receivers', `SELECT count(*) FROM stations UNION ALL ${JUMPS}`, [2, 0]],
    [
      'rtcm-two-stations',
      'SELECT y_m FROM stations WHERE epochs = 5 ORDER BY station',
      [306_998.5, 366_998.5, 306_998.5, 366_998.5],
      '2020-01-01',
    ],
    ['rtcm-gap', 'SELECT day FROM stations ORDER BY 1', ['2024-05-06', '2024-05-11']],
    [
      'qzss-l1cb',
      `SELECT count(phase) FROM observations UNION ALL SELECT count(*) FROM signals WHERE satellite || signal = 'J041E'`,
      [8, 1],
    ],
    [
      '8-hz',
      'SELECT interval_s FROM stations UNION ALL SELECT count(*) FROM epochs WHERE time <> nominal_time',
      [0.125, 0],
    ],
    ['dcb-title', `SELECT start_time::DATE || ' ' || end_time::DATE FROM bias_products`, ['2009-05-01 2009-06-01']],
    ['nav-exponent', 'SELECT count(*) FROM broadcast_orbits', [2]],
    ['last-epoch', 'SELECT count(*) FROM epochs', [2]],
  ])('%s', async (name, query, values, date?: string) => {
    const { report, sql } = await ingestCase(name, { log: { date } });
    expect(report.refused).toEqual([]);
    expect((await sql(query)).flatMap(Object.values)).toEqual(values);
  });

  it('phase-sign', async () => {
    const { lake } = await ingestCase('phase-sign');
    const { rows } = await tec({ lake, from: '2020-01-01T01:00', to: '2020-01-01T01:01' });
    expect(rows).toMatchObject([{ vtec: expect.closeTo(6.36, 1) }, { vtec: expect.closeTo(6.36, 1) }]);
  });
});
