import { expect, test } from 'vitest';
import { sql } from '../../../src/index.js';
import { keySql } from '../../../src/analytics/engine/dimensions.js';
import { handMadeLake } from '../../support/hand-made.js';

test('an angle on the lower edge of a fractional bin belongs to that bin', async () => {
  const lake = await handMadeLake({ types: ['C1C'], epochs: { '00:00:00': { G01: [2e7] } } });
  const key = keySql('elevation', { elevationStep: 0.1, zenithStep: 10, bin: 300, originS: 0, observable: 'L' });
  const angles = '(SELECT unnest([10.099, 10.1, 10.199, 10.2])::DECIMAL(7,3) AS elevation)';
  const { rows } = await sql(`SELECT ${key} AS edge FROM ${angles}`, { lake });
  expect(rows.map(({ edge }) => edge)).toEqual([10, 10.1, 10.1, 10.2]);
});
