/**
 * Newer satellites against older ones, and L2's civil signal against its P code. The two sides are only ever compared
 * within one station, day and elevation bin, so neither the receivers nor the geometry can pass for a block's doing.
 */
import { z } from 'zod';
import { UsageError } from '../../base/errors.js';
import { Bootstrap } from '../../base/statistics/bootstrap.js';
import { GENERATION_NAMES, UNKNOWN } from '../../gnss/satellites.js';
import { readSatellites } from '../../lake/products/satellites.js';
import { countWithoutOrbit } from '../../lake/state.js';
import { defineAnalysis } from '../engine/analysis.js';
import { bootstrapFlags, controlColumns } from '../engine/density.js';
import { DIMENSIONS, healthyByDefault, KEY_COLUMNS } from '../engine/dimensions.js';
import { listOf, oneOf, optional, TEXT } from '../engine/parameters.js';
import { column, minor, type Row } from '../engine/results/table.js';
import { byFlag, selectionFlags } from '../engine/selection/flags.js';
import { select } from '../engine/selection/selection.js';
import { countFlag, slipSpec } from '../slips/slips.js';
import { defineCells } from './block-cells.js';
import { FIGURES, figuresOf } from './block-figures.js';
import { noteDecisiveVehicles, noteFlexPower, noteLoneVehicles, type Compared } from './block-notes.js';
import { COMPARISONS, comparisonSql, type StationTotals, type VehicleTotals } from './block-pairs.js';
import { noteSnrUnits } from './samples.js';

const NAMES = {
  compare: column.text('What differs between the two sides: generation, block or signal'),
  system: KEY_COLUMNS.system,
  subject: column.text('The newer generation or block; for signals, the block, or all'),
  reference: column.text('The older one; for signals, the same as the subject'),
  signal: column.text("The subject's signal"),
  reference_signal: minor(column.text("The reference's signal")),
};

const FLAGS = {
  ...selectionFlags,
  health: healthyByDefault,
  by: byFlag(''),
  compare: listOf(oneOf(COMPARISONS, 'kinds'), 'what to compare', COMPARISONS.join()),
  reference: optional({ ...TEXT, placeholder: 'name' }, 'compare only with this block or generation, such as IIA'),
  count: countFlag,
  ...bootstrapFlags,
};

function withFigures({ per_station, per_vehicle, ...names }: Row, bootstrap: Bootstrap): Compared {
  const stations = JSON.parse(String(per_station)) as StationTotals[];
  const vehicles = JSON.parse(String(per_vehicle ?? '[]')) as VehicleTotals[];
  const [own, beside] = [false, true].map((isControl) => {
    const isOfDay = ({ is_control }: { is_control: boolean }): boolean => is_control === isControl;
    return figuresOf(stations.filter(isOfDay), vehicles.filter(isOfDay), bootstrap);
  });
  const control = Object.fromEntries(Object.entries(beside).map(([name, value]) => [`control_${name}`, value]));
  return { ...names, ...own, ...control } as Compared;
}

export const blocks = defineAnalysis({
  name: 'blocks',
  isCostly: true,
  summary: 'Newer satellites against older ones, matched by station and elevation',
  parameters: z.strictObject(FLAGS),
  columns: { ...KEY_COLUMNS, ...NAMES, ...FIGURES, ...controlColumns(FIGURES) },
  async compute(session, parameters) {
    const { compare, reference, control, signal } = parameters;
    const sided = parameters.by.find((key) => ['satellite', 'block', 'generation'].includes(DIMENSIONS[key].grain));
    if (sided)
      throw new UsageError(`--by ${sided} would part the two sides of each comparison; use --compare or --${sided}.`);
    const by = parameters.by.filter((key) => !(key in NAMES));
    const shown = { ...NAMES, ...FIGURES, ...(control !== undefined && controlColumns(FIGURES)) };
    const names = [...by, ...Object.keys(shown)];
    const selection = await select(session, parameters, { leavesOutStraySignals: true });
    if (selection.scope.states.length === 0) return { names, rows: [] };
    noteSnrUnits(selection);
    if (parameters.minElevation === 'none' && selection.states.some((state) => countWithoutOrbit(state) > 0)) {
      session.note(
        'records-without-orbit',
        'Records without an orbit are compared at a station but not matched by elevation.',
      );
    }

    const oldestFirst = [...readSatellites(session.lake).blocks, ...GENERATION_NAMES].filter(
      (name) => name !== UNKNOWN,
    );
    const isReference = (name: string): boolean =>
      [name, name.replace(/^\w+-/, '')].some((n) => n.toUpperCase() === reference?.toUpperCase());
    if (reference && !oldestFirst.some(isReference))
      throw new UsageError(`--reference: expected a block or generation, found '${reference}'`);
    const ages = [...new Set(oldestFirst)].map((name, age) => ({ name, age: isReference(name) ? -1 : age }));
    await session.define('ages', { name: 'VARCHAR', age: 'INTEGER' }, ages);
    await defineCells(selection, by, parameters.count);

    const found: Row[] = [];
    for (const comparison of compare) found.push(...(await session.rows(comparisonSql(comparison, by))));
    const bootstrap = new Bootstrap(parameters.bootstrap, parameters.seed);
    const rows = found
      .filter(
        (row) =>
          (!reference || isReference(String(row.reference))) &&
          (signal.length === 0 || signal.includes(String(row.signal).slice(1))),
      )
      .map((row) => withFigures(row, bootstrap));
    noteLoneVehicles(session, rows);
    noteDecisiveVehicles(session, rows, by.length > 0);
    await noteFlexPower(selection, rows);
    if (
      rows.length === 0 &&
      !(await selection.explainEmpty(slipSpec(selection, parameters.count, true).facts, 'observations'))
    ) {
      session.note(
        'empty',
        'Nothing to compare: no station sees both sides at one elevation. `slipscope snr --by block` lists the blocks.',
      );
    }
    return { names, rows };
  },
});
