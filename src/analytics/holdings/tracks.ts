/** Where each tracked satellite stood in a station's sky. */
import { z } from 'zod';
import { defineAnalysis } from '../engine/analysis.js';
import { filterFlags, KEY_COLUMNS } from '../engine/dimensions.js';
import { column } from '../engine/results/table.js';
import { scopeFlags, selectionFlags } from '../engine/selection/flags.js';
import { select } from '../engine/selection/selection.js';

const COLUMNS = {
  station: KEY_COLUMNS.station,
  satellite: KEY_COLUMNS.satellite,
  time: KEY_COLUMNS.time,
  azimuth: column.number('Of the mean direction in the bin, clockwise from north', 'deg'),
  elevation: column.number('Of the same', 'deg'),
  epochs: column.integer('Epochs at which the satellite was tracked'),
};

export const tracks = defineAnalysis({
  name: 'tracks',
  summary: "Each tracked satellite's azimuth and elevation over time",
  parameters: z.strictObject({ ...scopeFlags, ...filterFlags, bin: selectionFlags.bin }),
  columns: COLUMNS,
  async compute(session, parameters) {
    const names = Object.keys(COLUMNS);
    const selection = await select(session, { ...parameters, elevationStep: 5, zenithStep: 10, interval: 'native' });
    if (selection.scope.states.length === 0) return { names, rows: [] };
    const facts = selection.facts('azimuth', 'tracked');
    // Directions are averaged as vectors, which holds across north and through the zenith.
    const rows = await session.rows(`
      SELECT station, satellite, key_time AS time, (degrees(atan2(east, north)) + 360) % 360 AS azimuth,
        degrees(atan2(up, sqrt(east * east + north * north))) AS elevation, epochs
      FROM (SELECT ${selection.keys(['time'])} station, satellite, count(*) AS epochs,
          sum(cos(e) * sin(a)) AS east, sum(cos(e) * cos(a)) AS north, sum(sin(e)) AS up
        FROM (SELECT DISTINCT station, satellite, time, radians(azimuth) AS a, radians(elevation) AS e
          FROM ${facts} WHERE ${selection.where} AND elevation IS NOT NULL)
        GROUP BY ALL)
      ORDER BY 1, 2, 3`);
    if (rows.length === 0 && !(await selection.explainEmpty(facts, 'tracked satellites'))) {
      session.note('no-orbit', 'These records have no orbit. Ingest a navigation or SP3 file for the day.');
    }
    return { names, rows };
  },
});
