import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeBrowser, openPage } from '../support/browser.js';
import { startServing } from '../support/cli.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { scratch } from '../support/scratch.js';

/** The drawn points of one band, from the labels that screen readers get. */
async function drawn(page, band) {
  const labels = await page
    .locator('#slips .mark-symbol [aria-label]')
    .evaluateAll((marks) => marks.map((m) => m.ariaLabel));
  return labels
    .filter((label) => label.includes(`band: ${band}`))
    .map((label) => ({ time: /time: \S+T(\S+);/.exec(label)[1], percent: Number(/\(%\): ([\d.]+)/.exec(label)[1]) }));
}

describeBrowser('in a browser', () => {
  describeCorpus('the flare of 2003-10-28', () => {
    test('sunlit L2 slip density stands far above its morning level from 11:00', async () => {
      const server = await startServing(['run', corpus('days/2003-10-28'), '--lake', join(scratch(), 'lake')]);
      try {
        const { page, problems, settled } = await openPage(server.url);
        await page.getByLabel('Solar zenith under').fill('60');
        await page.keyboard.press('Tab');
        await settled();
        const points = await drawn(page, 'L2');
        const mean = (from, to) => {
          const some = points.filter(({ time }) => time >= from && time < to);
          return some.reduce((sum, { percent }) => sum + percent, 0) / some.length;
        };
        expect(mean('11:00', '11:20')).toBeGreaterThan(5 * mean('07:00', '11:00'));
        expect(page.url()).toContain('max-solar-zenith=60');
        expect(problems).toEqual([]);
      } finally {
        await server.stop();
      }
    });
  });

  test('the demo is labelled as simulated and shows both generations', async () => {
    const server = await startServing(['demo', '--stations', '2', '--lake', join(scratch(), 'lake')]);
    try {
      const { page, problems } = await openPage(server.url);
      expect(await page.locator('#simulated').isVisible()).toBe(true);
      expect(await page.locator('#generations svg').textContent()).toMatch(/legacy.*modernized.*Simulated data/s);
      expect(problems).toEqual([]);
    } finally {
      await server.stop();
    }
  });
});
