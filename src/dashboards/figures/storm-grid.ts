/** Systems by bands, under Dst and Kp, with the control day in grey. */
import type { RowFrom } from '../../analytics/catalogue.js';
import { joined, largest, notesOf, nothingPasses, sentences } from '../captions.js';
import { isNarrow } from '../charts/frame.js';
import { timeChart, type Panel } from '../charts/time-chart.js';
import type { Figure } from '../figure.js';
import { distinct } from '../lake.js';
import { askDensities, controlFlag, describeControl, type Densities } from '../questions.js';
import { highestOf, type Point } from '../series.js';
import { shownSpan, wholeSpan } from '../span.js';
import { BANDS, CONTROL, inOrder } from '../theme.js';
import { askGeomagnetic, describeSources } from './drivers.js';
import { askSlips, bandName, densityPanel, densityPoint, describeLeftOut, describeSlips } from './slip-density.js';

function cell(
  title: string,
  rows: RowFrom<'slips' | 'outages'>[],
  series: string,
  { binMs, drawnMs }: Densities<'slips' | 'outages'>,
  blank: string,
): Panel {
  const all: Point[] = rows.flatMap((row) => [
    densityPoint(row, series, binMs),
    ...(row.control_density_percent !== undefined ? [densityPoint(row, CONTROL, binMs, 'control_')] : []),
  ]);
  return { ...densityPanel(title, highestOf(all, drawnMs), 96), quantity: 'Density', blank };
}

const whyBlank = (system: string, band: string): string =>
  band === 'L2' && !['GPS', 'GLONASS', 'QZSS'].includes(system) ? 'not transmitted' : 'no observations';

function describeGrey(slips: Densities): string {
  const [stations, paired] = [largest(slips.rows, 'stations'), largest(slips.rows, 'control_stations')];
  if (!slips.controlDay || paired < 1) return 'There is no control day.';
  const day = describeControl(slips.controlDay, slips);
  return paired < stations
    ? `Grey is ${day}, from only ${paired} of these ${stations} stations, so the two levels cannot be compared.`
    : `Grey is the same station${stations > 1 ? 's' : ''} on ${day}.`;
}

export const stormGrid: Figure = {
  name: 'storm-grid',
  title: 'Slips and lost signals by system and band',
  async load(view, ask, canvas) {
    const [slips, outages, drivers] = await Promise.all([
      askSlips(view, ask, 'time,system,band', controlFlag(view).control),
      askDensities(view, ask, 'outages', { by: 'time,system', ...controlFlag(view) }),
      askGeomagnetic(ask, wholeSpan(view), shownSpan(view)),
    ]);
    if (slips.rows.length === 0) return nothingPasses('phase observations', view, slips);
    const columns = isNarrow(canvas) ? 1 : canvas.widthPx < 900 ? 2 : 4;
    const systems = inOrder(distinct(slips.rows, 'system'));
    const cells = systems.flatMap((system) => {
      const lost = outages.rows.filter((row) => row.system === system);
      const ofBand = (band: string): RowFrom<'slips'>[] =>
        slips.rows.filter((row) => row.system === system && row.band === band);
      return [
        ...BANDS.map((band) =>
          cell(`${system} ${bandName(system, band)} slips`, ofBand(band), band, slips, whyBlank(system, band)),
        ),
        cell(`${system} no signal`, lost, 'no signal', outages, 'needs orbits'),
      ];
    });
    // Repeated over each column, so that every panel has them straight above it.
    const above = [
      { ...drivers.dst, heightPx: 64 },
      { ...drivers.kp, heightPx: 40 },
    ]
      .filter(({ points }) => points.length > 0)
      .flatMap((panel) => Array<Panel>(columns).fill(panel));
    const spec = await timeChart(
      [...above, ...cells.filter(({ points }) => columns > 1 || points.length > 0)],
      view,
      ask,
      canvas,
      { columns },
    );
    const caption = sentences(
      describeSlips(view, slips),
      'No signal is the share of healthy satellites in view that gave no observable. Each panel has its own scale.',
      describeGrey(slips),
      await describeLeftOut(view, ask, slips),
      describeSources(drivers.data, 'Indices'),
    );
    const hint =
      above.length > 0 ? '' : 'The lake has no Dst or Kp for this time; `slipscope ingest` reads their files.';
    return {
      spec,
      caption,
      hint,
      notes: notesOf(slips, outages),
      data: joined({ slips, outages, indices: drivers.data }),
    };
  },
};
