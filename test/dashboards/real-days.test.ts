import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ingest, serve } from '../../src/index.js';
import { describeBrowser, drawnFigures, faultsOf, openPage } from '../support/browser.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { scratch } from '../support/scratch.js';

const some = (day, pattern) =>
  readdirSync(corpus(`days/${day}`))
    .filter((name) => pattern.test(name))
    .map((name) => corpus(`days/${day}/${name}`));

describeBrowser('in a browser', () => {
  describeCorpus('real days', () => {
    let server;
    beforeAll(async () => {
      const lake = join(scratch(), 'lake');
      const days = [some('2016-01-01', /^(CAS1|cod)/i), some('2016-01-02', /^(CAS1|COD)/), some('2024-05-10', /./)];
      await ingest([...days.flat(), corpus('reference/indices/omni/omni2_2016.dat.gz')], { lake });
      server = await serve({ lake, port: 0 });
    });
    afterAll(() => server?.close());

    test('a storm day opens on its storm, and every other page draws it', async () => {
      const { page, problems, settled } = await openPage(`${server.url}/?day=2016-001&bin=15m`);
      expect(await page.locator('h1').textContent()).toBe('Intense storm of 2016-01-01');
      expect(await page.locator('#storm-grid svg').textContent()).toMatch(
        /Dst \(nT\).*Kp.*GPS L1.*GLONASS no signal.*control day/s,
      );
      expect(await page.locator('#storm-grid figcaption').textContent()).toContain('same station on 2016-01-02');
      expect(await faultsOf(page)).toEqual([]);
      const expected = { Overview: 'indices', Flare: 'drops', Blocks: 'block-differences', Station: 'satellite-snr' };
      for (const [name, figure] of Object.entries(expected)) {
        await page.getByRole('navigation').getByText(name).click();
        await settled();
        expect(await drawnFigures(page)).toContain(figure);
        expect(await faultsOf(page)).toEqual([]);
      }
      expect(problems).toEqual([]);
    });

    test('a day with no orbits says what to do, and that works', async () => {
      const { page, problems, settled } = await openPage(`${server.url}/?page=overview&day=2024-05-10&bin=1h`);
      expect(await page.locator('#slips .state').textContent()).toMatch(/no orbits.*“none”/);
      await page.getByLabel('Elevation from').selectOption('none');
      await settled();
      expect(await drawnFigures(page)).toContain('slips');
      expect([...problems, ...(await faultsOf(page))]).toEqual([]);
    });
  });
});
