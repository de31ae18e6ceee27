/** Which stations the lake has on which days. It opens no station-day, so the pages start quickly on years of data. */
import { z } from 'zod';
import { formatDay } from '../../gnss/time.js';
import { listDays, listStationDays } from '../../lake/state.js';
import { defineAnalysis } from '../engine/analysis.js';
import { column } from '../engine/results/table.js';

const COLUMNS = {
  day: column.day('GPS day'),
  stations: column.integer('Stations with observations'),
  codes: column.text('Their codes, separated by spaces'),
};

export const calendar = defineAnalysis({
  name: 'calendar',
  summary: 'The stations that the lake holds for each day',
  parameters: z.strictObject({}),
  columns: COLUMNS,
  compute({ lake }) {
    const rows = listDays(lake).flatMap((day) => {
      const codes = listStationDays(lake, [day]).map(({ station }) => station);
      return codes.length > 0 ? { day: formatDay(day), stations: codes.length, codes: codes.join(' ') } : [];
    });
    return Promise.resolve({ names: Object.keys(COLUMNS), rows });
  },
});
