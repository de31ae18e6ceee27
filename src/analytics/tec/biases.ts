/** The code biases that the TEC solution found. */
import { z } from 'zod';
import { HOUR_S } from '../../gnss/tec/recipes.js';
import { literal } from '../../lake/database.js';
import { defineAnalysis } from '../engine/analysis.js';
import { filterFlags } from '../engine/dimensions.js';
import { column, minor } from '../engine/results/table.js';
import { findSolutions, solutionFlags } from './solutions.js';
import { BIAS_COLUMNS } from './tables.js';

const COLUMNS = {
  station: column.text('Four-character code'),
  day: column.day('GPS day'),
  satellite: column.text('PRN'),
  signals: column.text('The pair of codes, as C1C-C2W'),
  ...BIAS_COLUMNS,
  arcs: minor(column.integer('Runs of unbroken phase behind the bias')),
  datum_satellites: minor(column.integer('Satellites whose parts sum to zero')),
};

export const biases = defineAnalysis({
  name: 'biases',
  summary: 'Differential code biases by satellite and signal pair, with receiver and satellite parts',
  parameters: z.strictObject({ ...solutionFlags, satellite: filterFlags.satellite }),
  columns: COLUMNS,
  async compute(session, { satellite, ...parameters }) {
    const names = Object.keys(COLUMNS);
    const solutions = await findSolutions(session, { ...parameters, step: HOUR_S, mode: 'dual', clockDrift: false });
    if (!solutions) return { names, rows: [] };
    const chosen = satellite.length > 0 ? `satellite IN (${satellite.map(literal).join(', ')})` : 'true';
    const shown = names.map((name) => (name in BIAS_COLUMNS ? `round(${name}, 3) AS ${name}` : name));
    const rows = await session.rows(`
      SELECT ${shown.join(', ')} FROM ${solutions.stored.table('tec_biases')} WHERE ${chosen} ORDER BY station, day, satellite`);
    if (rows.length > 0) {
      session.note(
        'definition',
        'Datum: at each station and day, the satellite parts of a system and signal pair sum to zero.',
      );
    } else if (satellite.length > 0) session.note('empty', '--satellite matches no satellite that has a bias.');
    return { names, rows };
  },
});
