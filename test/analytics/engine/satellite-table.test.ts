import { expect, test, vi } from 'vitest';
import { slips } from '../../../src/index.js';
import { handMadeLake } from '../../support/hand-made.js';

test('a rollup follows a release with a newer table of satellites', async () => {
  const lake = await handMadeLake({ types: ['L1C'], epochs: { '00:00:00': { G01: [1e8] } } });
  const flags = { lake, minElevation: 'none', by: 'block', rollups: 'always' } as const;
  expect((await slips(flags)).rows).toMatchObject([{ block: 'GPS-IIF' }]);

  vi.resetModules();
  vi.doMock('../../../gnss/satellite-table.js', () => ({
    SATELLITE_TABLE: 'G099 GPS-IIIA G01@2019-01-01',
    SATELLITE_TABLE_ISSUED: '2099-01-01',
  }));
  const upgraded = await import('../../../src/index.js');
  expect((await upgraded.slips(flags)).rows).toMatchObject([{ block: 'GPS-IIIA' }]);
});
