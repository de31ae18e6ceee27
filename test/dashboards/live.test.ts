import { expect, onTestFinished, test, vi } from 'vitest';
import { monitor, serve } from '../../src/index.js';
import { Lake } from '../../src/lake/lake.js';
import { describeBrowser, drawnFigures, faultsOf, openPage } from '../support/browser.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { scratch } from '../support/scratch.js';
import { until } from '../support/streams.js';

vi.setConfig({ testTimeout: 400_000 });

describeCorpus('the Live page', () =>
  describeBrowser('in a browser', () => {
    test('explains itself, then follows ASC1 through the flare of 2003-10-28 without a reload', async () => {
      const lake = Lake.create(scratch()).root;
      const server = await serve({ lake, port: 0 });
      onTestFinished(() => server.close());
      const { page, problems } = await openPage(`${server.url}/?page=live`);
      expect(await page.textContent('h1')).toBe('No monitor is running');

      const alerts = [];
      const files = ['asc13010.03o.gz', 'brdc3010.03n.gz'].map((name) => corpus(`days/2003-10-28/${name}`));
      const onAlert = (_, { kind, band, startGpsS }) =>
        alerts.push([band ?? kind, Math.round((startGpsS % 86_400) / 60) - 660]);
      await monitor(files, { lake, speed: Infinity, from: '2003-10-28T09:50', to: '2003-10-28T11:15', onAlert });
      // GOES has the X-rays climbing steeply from 11:01 and peaking at 11:10.
      expect(alerts.map(([name]) => name)).toEqual(['tec-rise', 'L1', 'L2']);
      expect(alerts.every(([, minute]) => minute >= 1 && minute <= 5)).toBe(true);

      await until(async () => (await drawnFigures(page)).length === 6);
      await until(async () => (await page.textContent('h1')) === 'ASC1, stopped');
      expect(await page.textContent('#headline')).toMatch(/Sudden TEC rise.*L2 fade.*TECU from \d+ satellites/);
      expect([...(await faultsOf(page)), ...problems]).toEqual([]);
    });
  }),
);
