/** How many satellites of each block have flown. */
import { charted, counted, nothing, total } from '../captions.js';
import { axisOf, panelWidth, specOf, TOOLTIP, Y_AXIS } from '../charts/frame.js';
import type { Figure } from '../figure.js';
import { wholeSpan } from '../span.js';
import { inks } from '../theme.js';
import { blockColour, wholeDays } from './snr-elevation.js';

export const makeUp: Figure = {
  name: 'constellation',
  title: 'The constellation over the years',
  async load(given, ask, canvas) {
    const view = wholeDays(given);
    const data = await ask('constellation', { system: view.system });
    if (data.rows.length === 0)
      return nothing(`${view.system} satellites have no blocks. Choose another system.`, data);
    // The legend leaves room for the day's label.
    const color = blockColour(data.rows, canvas, { offset: 20 });
    const years = data.rows.map(({ day }) => Number(String(day).slice(0, 4)));
    const values = data.rows.map(({ day, block, generation, satellites }, at) => ({
      ...{ year: years[at], block, satellites, order: color.scale.domain.indexOf(String(block)) },
      tip: { Day: day, Block: block, Generation: generation, Satellites: satellites },
    }));
    const [first, last] = [Math.min(...years) - 1, Math.max(...years) + 1];
    const width = panelWidth(canvas);
    const ticks = { format: 'd', grid: false, tickMinStep: 1, tickCount: width / 80 };
    const x = axisOf('year', 'Year', { domain: [first, last], nice: false }, ticks);
    const y = { field: 'satellites', type: 'quantitative', title: 'Satellites', stack: 'zero', axis: Y_AXIS };
    const nowYear = 1970 + wholeSpan(view).fromMs / (365.2425 * 86_400_000);
    const now = { values: [{ year: Math.max(first, Math.min(last, nowYear)) }] };
    const { ink } = inks(canvas.dark);
    const layer = [
      {
        data: { values },
        mark: { type: 'bar', width: (0.84 * width) / (last - first) },
        encoding: { x, y, color, order: { field: 'order' }, ...TOOLTIP },
      },
      { data: now, mark: { type: 'rule', color: ink, strokeDash: [4, 3], aria: false }, encoding: { x } },
      {
        data: now,
        mark: { type: 'text', text: view.day, y: -7, align: nowYear > (first + last) / 2 ? 'right' : 'left' },
        encoding: { x },
      },
    ];
    const latest = data.rows.filter((_, at) => years[at] === last - 1);
    const caption = `${view.system} satellites that held a PRN on 1 January, healthy or not, from the IGS satellite metadata. n = ${counted(total(latest, 'satellites'), 'satellite')} in ${last - 1}.`;
    return charted(specOf({ width, height: 220, layer }, canvas, false), [caption], data);
  },
};
