/** The constellations' make-up over the years, from the satellite table or the lake's own metadata. */
import { z } from 'zod';
import { groupBy } from '../../base/collections.js';
import { satelliteName, SYSTEM_LETTERS, SYSTEM_NAMES } from '../../gnss/systems.js';
import { dayOfDate, formatDay } from '../../gnss/time.js';
import { readSatellites } from '../../lake/products/satellites.js';
import { defineAnalysis } from '../engine/analysis.js';
import { filterFlags, KEY_COLUMNS } from '../engine/dimensions.js';
import { column } from '../engine/results/table.js';
import { scopeFlags } from '../engine/selection/flags.js';

const FIRST_YEAR = 1978;
const PRNS = Array.from({ length: 99 }, (_, index) => index + 1);

const COLUMNS = {
  day: column.day('The day of the count'),
  system: KEY_COLUMNS.system,
  block: KEY_COLUMNS.block,
  generation: KEY_COLUMNS.generation,
  satellites: column.integer('Satellites that held a PRN, healthy or not'),
};

export const constellation = defineAnalysis({
  name: 'constellation',
  summary: 'Satellites of each block, on 1 January of every year or on given days',
  parameters: z.strictObject({ day: scopeFlags.day, system: filterFlags.system }),
  columns: COLUMNS,
  compute(session, { day, system }) {
    const satellites = readSatellites(session.lake);
    const lastDay = formatDay(satellites.knownUntilDay);
    const years = Array.from({ length: Number(lastDay.slice(0, 4)) - FIRST_YEAR + 1 }, (_, at) => FIRST_YEAR + at);
    const days = day.length > 0 ? day : years.map((year) => dayOfDate(year, 1, 1));
    const letters = SYSTEM_LETTERS.filter(
      (letter) => letter !== 'S' && (system.length === 0 || system.includes(letter)),
    );
    if (system.includes('S')) session.note('satellite-table', 'SBAS payloads are not in the satellite table.');
    if (days.some((each) => each > satellites.knownUntilDay))
      session.note('satellite-table', `The satellite table ends on ${lastDay}.`);
    const rows = days.flatMap((each) =>
      letters.flatMap((letter) => {
        const vehicles = PRNS.flatMap((prn) => satellites.vehicle(satelliteName(letter, prn), each) ?? []);
        return [...groupBy(vehicles, ({ block }) => block)].map(([block, ofBlock]) => ({
          ...{ day: formatDay(each), system: SYSTEM_NAMES[letter], block, generation: ofBlock[0].generation },
          satellites: new Set(ofBlock.map(({ svn }) => svn)).size,
        }));
      }),
    );
    return Promise.resolve({ names: Object.keys(COLUMNS), rows });
  },
});
