import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { describeBrowser, download, drawnFigures, faultsOf, openPage } from '../support/browser.js';
import { startServing } from '../support/cli.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { scratch } from '../support/scratch.js';

describeBrowser('in a browser', () => {
  describeCorpus('the flare of 2003-10-28', () => {
    let server, page, problems, settled;
    beforeAll(async () => {
      server = await startServing(['run', corpus('days/2003-10-28'), '--lake', join(scratch(), 'lake')]);
      ({ page, problems, settled } = await openPage(server.url));
    });
    afterAll(() => server?.stop());

    test('`run` opens on the flare, in the sunlit zone, with a verdict', async () => {
      expect(await page.locator('h1').textContent()).toBe('X17.2 flare of 2003-10-28');
      expect(await page.getByLabel('Solar zenith under').inputValue()).toBe('60');
      expect(await page.locator('#headline').textContent()).toMatch(/slips rose/);
      expect(await drawnFigures(page)).toEqual(
        expect.arrayContaining(['generations', 'drops', 'drop-zenith', 'map', 'slips', 'verdict']),
      );
      expect(await page.locator('#flux').textContent()).toContain('slipscope ingest');
      expect(await faultsOf(page)).toEqual([]);
    });

    test('sunlit L2 slip density stands far above its morning level from 11:00', async () => {
      await page.getByLabel('Solar zenith under').selectOption('any');
      await page.getByLabel('Solar zenith under').selectOption('60');
      await page.getByRole('button', { name: 'All of the chosen days' }).click();
      await settled();
      const rows = parse(await download(page, 'slips', 'CSV'), { columns: true }).filter(({ band }) => band === 'L2');
      const mean = (from, to) => {
        const some = rows.filter(({ time }) => time.slice(11) >= from && time.slice(11) < to);
        return some.reduce((sum, row) => sum + Number(row.density_percent), 0) / some.length;
      };
      expect(mean('11:00', '11:20')).toBeGreaterThan(5 * mean('07:00', '11:00'));
      expect(page.url()).toContain('max-solar-zenith=60');

      const box = await page.locator('#slips .time_0_group > g > .background').boundingBox();
      await page.mouse.move(box.x + (box.width * (11 + 7.5 / 60)) / 24, box.y + box.height / 2);
      const { slips, observations } = rows.find(({ time }) => time.endsWith('11:05:00'));
      const tooltip = await page.locator('#vg-tooltip-element').textContent();
      expect(tooltip).toContain('2003-10-28 11:05');
      expect(tooltip).toContain('X17.2 flare');
      expect(tooltip).toContain(`${slips} of ${observations}`);
      expect(problems).toEqual([]);
    });
  });
});
