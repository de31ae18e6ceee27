/** A row for each station-day, with what a careful reader checks before trusting it. */
import { z } from 'zod';
import { sum } from '../../base/statistics/summaries.js';
import { formatDay } from '../../gnss/time.js';
import { siteOf } from '../../lake/state.js';
import { defineAnalysis, parseParameters } from '../engine/analysis.js';
import { healthyByDefault } from '../engine/dimensions.js';
import { column, minor, type Row } from '../engine/results/table.js';
import { askedDays } from '../engine/selection/control.js';
import { scopeFlags, selectionFlags } from '../engine/selection/flags.js';
import { select } from '../engine/selection/selection.js';
import { concernsOf, flaggingOf } from './concerns.js';
import { measureFigures, type Figures } from './figures.js';
import type { Combination } from './multipath-job.js';

const BANDS = ['L1', 'L2', 'L5'];

const background = (band: string): ReturnType<typeof column.number> =>
  column.number(`Background slip density on ${band}: the median over hours of missing and flagged phases`, '%');
const flags = (band: string): ReturnType<typeof column.text> =>
  column.text(`Whether it flags slips on ${band}: yes, rarely, never (though jumps are seen), no slips, or unknown`);
const jumps = (band: string): ReturnType<typeof column.integer> => minor(column.integer(`Unflagged jumps on ${band}`));
const flagged = (band: string): ReturnType<typeof column.integer> =>
  minor(column.integer(`Phases flagged on ${band}, those of the day's first epoch left out`));

const COLUMNS = {
  day: column.day('GPS day'),
  station: column.text('Station'),
  epochs_percent: column.number('Epochs recorded, of those in the day or the range', '%'),
  tracked_percent: column.number('Satellites with any observation at those epochs, of those expected in view', '%'),
  l1_slips_percent: minor(background('L1')),
  l2_slips_percent: background('L2'),
  l5_slips_percent: minor(background('L5')),
  mp1_m: column.number("Multipath of the L1 code, with the L1 and L2 phases: teqc's MP12", 'm'),
  mp2_m: minor(column.number('Of the L2 code, with the same phases: MP21', 'm')),
  mp5_m: minor(column.number('Of the L5 code, with the L5 and L1 phases: MP51', 'm')),
  l1_flags: minor(flags('L1')),
  l2_flags: minor(flags('L2')),
  l5_flags: minor(flags('L5')),
  snr_unit: minor(column.text('dB-Hz, AMU, V/V or unknown')),
  stray_signals: minor(column.integer("A satellite's bands with phase for under a tenth of its time")),
  receiver: minor(column.text('Receiver type')),
  interval_s: minor(column.number('Sampling interval found in the data', 's')),
  mp15_m: minor(column.number('Multipath of the L1 code, with the L1 and L5 phases, as Galileo needs', 'm')),
  expected: minor(column.integer('Recorded epochs with a healthy satellite above the mask, summed over satellites')),
  l1_flagged: flagged('L1'),
  l2_flagged: flagged('L2'),
  l5_flagged: flagged('L5'),
  l1_jumps: jumps('L1'),
  l2_jumps: jumps('L2'),
  l5_jumps: jumps('L5'),
  concerns: { ...column.text('What deserves a look, in words'), detail: true },
};

function bandCells({ bands }: Figures): Row {
  const cells: Row = {};
  for (const each of bands.filter(({ band }) => BANDS.includes(band))) {
    const prefix = each.band.toLowerCase();
    cells[`${prefix}_slips_percent`] = each.background_percent;
    cells[`${prefix}_flags`] = flaggingOf(each, bands.length);
    cells[`${prefix}_flagged`] = each.flagged;
    cells[`${prefix}_jumps`] = each.jumps;
  }
  return cells;
}

function rowOf(figures: Figures): object {
  const { state, epochsPercent, coverage, multipath, strays } = figures;
  const rmsM = (name: Combination): number | undefined => multipath.find((each) => each.combination === name)?.rms_m;
  const expected = sum(coverage.map((each) => each.expected));
  return {
    day: formatDay(state.day),
    station: state.station,
    receiver: siteOf(state).receiver || null,
    interval_s: state.intervalS,
    epochs_percent: epochsPercent,
    expected,
    tracked_percent: (100 * sum(coverage.map(({ tracked }) => tracked))) / expected,
    ...bandCells(figures),
    mp1_m: rmsM('MP12'),
    mp2_m: rmsM('MP21'),
    mp5_m: rmsM('MP51'),
    mp15_m: rmsM('MP15'),
    snr_unit: state.snr?.unit,
    stray_signals: sum(strays.map(({ satellites }) => satellites)),
    concerns: concernsOf(figures).join('; ') || null,
  };
}

const { system, minElevation, interval } = selectionFlags;

export const quality = defineAnalysis({
  name: 'quality',
  summary: 'Completeness, background slips, flagging, SNR units and multipath of each station-day',
  isCostly: true,
  parameters: z.strictObject({ ...scopeFlags, system, minElevation, health: healthyByDefault, interval }),
  columns: COLUMNS,
  async compute(session, parameters) {
    const selection = await select(session, { ...parseParameters(z.object(selectionFlags), {}), ...parameters });
    const days = askedDays(selection.scope);
    const states = selection.scope.states.filter(({ day }) => days.includes(day));
    const figures = states.length > 0 ? await measureFigures(selection, states) : [];
    return { names: Object.keys(COLUMNS), rows: figures.map(rowOf) };
  },
});
