/** What the lake holds: a row for each station-day, then one for each refused file. */
import { z } from 'zod';
import { toGeodetic } from '../../gnss/geodesy.js';
import { SYSTEM_LETTERS, SYSTEM_NAMES } from '../../gnss/systems.js';
import { formatDay, formatTime, gpsToUtcS, SECONDS_PER_DAY } from '../../gnss/time.js';
import { listRefused } from '../../lake/ledger.js';
import { countWithoutOrbit, siteOf, type StationDayState } from '../../lake/state.js';
import { defineAnalysis } from '../engine/analysis.js';
import { column, type RowOf } from '../engine/results/table.js';
import { askedDays } from '../engine/selection/control.js';
import { scopeFlags } from '../engine/selection/flags.js';
import { resolveScope } from '../engine/selection/scope.js';

const COLUMNS = {
  day: column.day('GPS day'),
  station: column.text('Station'),
  status: column.text('stored, or refused for a file that could not be read'),
  coverage_percent: column.number('Epochs recorded, of those in a whole day', '%'),
  interval_s: column.number('Sampling interval found in the data', 's'),
  epochs: column.integer('Epochs recorded'),
  gap_epochs: column.integer('Epochs of the day that were not recorded'),
  first: column.time('First epoch'),
  last: column.time('Last epoch'),
  receiver: column.text('Receiver type'),
  latitude: column.number('Geodetic latitude', 'deg'),
  longitude: column.number('Longitude', 'deg'),
  position_source: column.text('header, given or solved'),
  records: column.integer('Satellites tracked, summed over epochs'),
  records_without_orbit: column.integer('Those with no elevation, which masked figures leave out'),
  files: column.integer('Files merged into the day'),
  signals: { ...column.text('Signals by system'), detail: true },
  warnings: { ...column.text('What was mended or left out, one a line'), detail: true },
  file: { ...column.text('The refused file'), detail: true },
  reason: { ...column.text('Why it was refused'), detail: true },
};

export function gapEpochs({ intervalS, epochs }: StationDayState): number {
  return intervalS ? Math.max(0, Math.round(SECONDS_PER_DAY / intervalS) - epochs) : 0;
}

function stationDayRow(state: StationDayState, shown: (gpsS: number) => number): Partial<RowOf<typeof COLUMNS>> {
  const { station, intervalS, epochs, sources, signals, position, records } = state;
  const place = position && toGeodetic(position.ecefM);
  const ofFiles = sources.flatMap(({ name, warnings }) => warnings.map((text) => `${name}: ${text}`));
  return {
    ...{ day: formatDay(state.day), station, status: 'stored', epochs, records, files: sources.length },
    coverage_percent: intervalS && (100 * epochs) / (epochs + gapEpochs(state)),
    interval_s: intervalS,
    gap_epochs: intervalS && gapEpochs(state),
    first: formatTime(shown(state.firstGpsS)),
    last: formatTime(shown(state.lastGpsS)),
    receiver: siteOf(state).receiver || null,
    latitude: place?.latitudeDeg,
    longitude: place?.longitudeDeg,
    position_source: position?.source,
    records_without_orbit: countWithoutOrbit(state),
    signals: SYSTEM_LETTERS.filter((system) => system in signals)
      .map((system) => `${SYSTEM_NAMES[system]} ${signals[system].join(' ')}`)
      .join('; '),
    warnings: [...state.warnings, ...ofFiles].join('\n') || null,
  };
}

export const status = defineAnalysis({
  name: 'status',
  summary: 'What the lake holds for each station-day, and which files were refused',
  isCostly: true,
  parameters: z.strictObject(scopeFlags),
  columns: COLUMNS,
  async compute(session, parameters) {
    const scope = await resolveScope(session, parameters);
    const days = new Set(askedDays(scope));
    const shown = parameters.timeScale === 'utc' ? gpsToUtcS : (gpsS: number): number => gpsS;
    const rows = scope.states.filter(({ day }) => days.has(day)).map((state) => stationDayRow(state, shown));
    // A refused file has no station or day to filter by.
    const { from, to, day, station } = parameters;
    const isWhole = from === undefined && to === undefined && day.length + station.length === 0;
    const refused = listRefused(session.lake);
    if (isWhole) rows.push(...refused.map((refusal) => ({ status: 'refused', ...refusal })));
    else if (refused.length > 0)
      session.note('refused-files', `${refused.length} files were refused; \`slipscope status\` alone lists them.`);
    return { names: Object.keys(COLUMNS), rows };
  },
});
