import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Resvg } from '@resvg/resvg-js';
import { beforeAll, expect, it } from 'vitest';
import { ingestDemo } from '../../../src/index.js';
import { askOf, remembering } from '../../../src/dashboards/ask.js';
import { pdfOf } from '../../../src/dashboards/export/convert.js';
import { textWidthPx } from '../../../src/dashboards/export/fonts.js';
import { drawPicture } from '../../../src/dashboards/export/picture.js';
import { PAGES } from '../../../src/dashboards/pages.js';
import { resolveView } from '../../../src/dashboards/resolve.js';
import { VIEW_DEFAULTS } from '../../../src/dashboards/view.js';
import { lakeSource } from '../../../src/cli/plot.js';
import { slipscope } from '../../support/cli.js';
import { scratch } from '../../support/scratch.js';

let lake;
beforeAll(async () => ({ lake } = await ingestDemo({ lake: join(scratch(), 'lake'), stations: 1 })));

async function plot(name, ...args) {
  const out = join(scratch(), name);
  const run = await slipscope(['plot', ...args, '--lake', lake, '--out', out]);
  return { ...run, bytes: existsSync(out) ? readFileSync(out) : undefined };
}

it('lists every figure', async () => {
  const { stdout } = await slipscope(['plot']);
  for (const { name } of PAGES.flatMap(({ figures }) => figures)) expect(stdout).toContain(`  ${name} `);
});

it('draws every chart as SVG and PDF', async () => {
  const ask = askOf(remembering(lakeSource(lake, () => {})));
  const drawn = new Set();
  for (const page of PAGES) {
    const view = await resolveView({ ...VIEW_DEFAULTS, page: page.name }, ask);
    for (const figure of page.figures.filter(({ name }) => !drawn.has(name))) {
      const { spec, caption } = await figure.load(view, ask, { widthPx: 800, dark: false });
      if (!spec) continue;
      expect(caption, figure.name).not.toMatch(/click|choose|download|ingest/i);
      const picture = await drawPicture(
        { ...spec, title: undefined },
        { title: 'A <b> & "c"', caption, simulated: true },
        false,
      );
      expect(new Resvg(picture.svg, { font: { loadSystemFonts: false } }).width, figure.name).toBeLessThan(900);
      expect(picture.svg, figure.name).not.toContain('NaN');
      expect(Buffer.from(await pdfOf(picture, figure.title)).toString('latin1')).toMatch(/^%PDF.*FontFile2/s);
      drawn.add(figure.name);
    }
  }
  expect(drawn.size).toBeGreaterThan(10);
});

it('puts the title, the filters and the simulated label in the picture', async () => {
  const svg = String((await plot('a.svg', 'slips', '--min-elevation', '25', '--dark')).bytes);
  for (const text of ['Slip density', '25°', 'SIMULATED DATA', 'fill="#191d22"']) expect(svg).toContain(text);
});

it("draws the map of a flare's day at that flare", async () => {
  expect((await plot('a.json', 'map', '--day', '2021-06-20')).stderr).toContain('2021-06-20 11:05–11:10');
});

it('makes a PNG as wide as asked', async () => {
  const { bytes } = await plot('a.PNG', 'slips', '--width', '500', '--scale', '3');
  expect(bytes.toString('latin1', 1, 4)).toBe('PNG');
  expect(Math.abs(bytes.readUInt32BE(16) / 3 - 500)).toBeLessThan(40);
});

it("measures text by Arial's widths", () => {
  // From Helvetica's AFM file, in thousandths of an em: i 222, m 833.
  expect(textWidthPx('imi', 1000)).toBeCloseTo(222 + 833 + 222, -0.5);
});

it.each([
  ['a.gif', ['slips'], 2, '--out'],
  ['a.svg', ['slipz'], 2, "no figure 'slipz'"],
  ['a.svg', ['slips', '--day', 'soon'], 2, '--day'],
  ['a.svg', ['slips', '--day', '1999-01-01'], 1, '1999-01-01'],
])('writes no %s for %j', async (name, args, code, words) => {
  expect(await plot(name, ...args)).toMatchObject({ code, stderr: expect.stringContaining(words), bytes: undefined });
});
