/** Which stations the lake has on which days. It opens no station-day, so the pages start quickly on years of data. */
import { z } from 'zod';
import { defineAnalysis, type Analysis } from '../analytics/analysis.js';
import { ANALYSES } from '../analytics/catalogue.js';
import { column } from '../analytics/results/table.js';
import { formatDay } from '../gnss/time.js';
import { listDays, listStationDays } from '../ingest/lake/state.js';

const COLUMNS = {
  day: column.day('GPS day'),
  stations: column.integer('Stations with observations'),
  codes: column.text('Their codes, separated by spaces'),
};

const calendar = defineAnalysis({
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

/** All that a page may ask. */
export const SERVED: Analysis[] = [...ANALYSES, calendar];
