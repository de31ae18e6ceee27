import { expect, test } from 'vitest';
import { sql } from '../../../src/index.js';
import { angleBinSql } from '../../../src/analytics/engine/dimension.js';
import { handMadeLake } from '../../support/hand-made.js';

test('an angle on the lower edge of a fractional bin belongs to that bin', async () => {
  const lake = await handMadeLake({ types: ['C1C'], epochs: { '00:00:00': { G01: [2e7] } } });
  const key = angleBinSql('elevation', 0.1);
  const angles = '(SELECT unnest([10.099, 10.1, 10.199, 10.2])::DECIMAL(7,3) AS elevation)';
  const { rows } = await sql(`SELECT ${key} AS edge FROM ${angles}`, { lake });
  expect(rows.map(({ edge }) => edge)).toEqual([10, 10.1, 10.1, 10.2]);
});
