// Compiled by ask.test.ts, never run. Each mistake stands beside the line that it spoils.
import type { AnalysisName, FlagOf, RowFrom } from '../../src/analytics/catalogue.js';
import type { Board } from '../../src/monitor/board.js';
import type { Ask } from '../../src/dashboards/ask.js';
import { total } from '../../src/dashboards/captions.js';
import { askHoldings, distinct } from '../../src/dashboards/lake.js';
import { askSeries, flagsOf } from '../../src/dashboards/questions.js';
import { instants } from '../../src/dashboards/series.js';
import type { View } from '../../src/dashboards/view.js';

/** The analyses whose name, columns or flags are typed as any string, and so would let every mistake pass. */
type Unchecked = {
  [Name in AnalysisName]: string extends Name | keyof RowFrom<Name> | FlagOf<Name> ? Name : never;
}[AnalysisName];
export const unchecked: Record<Unchecked, never> = {};

export async function mistakes(view: View, ask: Ask, board: Board): Promise<void> {
  const { rows } = await ask('slips', { 'min-elevation': '10' });
  // @ts-expect-error no such analysis
  await ask('slip', {});
  // @ts-expect-error flags are spelled as on the command line
  await ask('slips', { minElevation: '10' });

  await ask('blocks', flagsOf(view, { count: 'jumps' }));
  // @ts-expect-error a flag of another analysis, and not in a literal
  await ask('blocks', flagsOf(view, { slant: 'true' }));
  // @ts-expect-error the same in one branch
  await ask('blocks', { ...(view.day ? { day: view.day } : { slant: 'true' }) });

  total(rows, 'observations');
  // @ts-expect-error a column of another analysis
  total(rows, 'samples');
  // @ts-expect-error text has no sum
  total(rows, 'station');

  const series = await askSeries(view, ask, 'roti', { by: 'time' });
  // @ts-expect-error no such flag
  await askSeries(view, ask, 'roti', { count: 'jumps' });
  instants(series.rows, 'roti', '');
  // @ts-expect-error no such column
  instants(series.rows, 'vtec', '');

  const { stored } = await askHoldings(ask, []);
  distinct(stored, 'receiver');
  // @ts-expect-error no such column
  distinct(stored, 'receivers');

  total(board.minutes.rows, 'slips_l5');
  // @ts-expect-error the monitor has no such band
  total(board.minutes.rows, 'slips_l6');
}
