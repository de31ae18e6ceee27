import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { detect, ingest, simulator, tec } from '../../../src/index.js';
import { groupBy } from '../../../src/base/collections.js';
import { findNote } from '../../../src/base/notes.js';
import { toEcefM } from '../../../src/gnss/geodesy.js';
import { formatDay, parseDay, parseTime, utcToGpsS } from '../../../src/gnss/time.js';
import { listStationDays } from '../../../src/lake/state.js';
import { withSession } from '../../../src/analytics/engine/session.js';
import { findSuddenRises } from '../../../src/analytics/events/sudden-rise.js';
import { findSustained } from '../../../src/analytics/events/sustained.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { scratch } from '../../support/scratch.js';
import { simulatedLake } from '../../support/simulated.js';

describeCorpus('flares from TEC alone', () => {
  let lake;
  beforeAll(async () => {
    lake = join(scratch(), 'lake');
    await ingest(
      ['2003-10-28', '2020-01-01'].map((day) => corpus(`days/${day}`)),
      { lake },
    );
  });

  test('the search, which is given no catalogue, finds X17.2 within 5 minutes of its peak and nothing else', async () => {
    const rises = await withSession({ lake }, async (session) => {
      const states = await session.use(listStationDays(session.lake, [parseDay('2003-10-28')]));
      return findSuddenRises(session, states, [-Infinity, Infinity]);
    });
    expect(rises).toHaveLength(1);
    expect(Math.abs(rises[0].peakGpsS - utcToGpsS(parseTime('2003-10-28T11:10')))).toBeLessThanOrEqual(300);
  });

  test('it is marked as detected and matched; the quiet 2020-01-01 has none', async () => {
    expect((await detect({ lake, kind: 'flare' })).rows).toMatchObject([
      { kind: 'flare', detected: true, event: 'flare-2003-10-28T1110', class: 'X17.2' },
    ]);
  });

  test('tec rows carry the flare, and no departure without a control day', async () => {
    const { rows } = await tec({ lake, day: '2003-10-28', station: 'ASC1' });
    expect(rows.filter(({ flare }) => flare).map(({ time }) => time.slice(11, 16))).toEqual(['10:00', '11:00']);
    expect(rows.every(({ departure_tecu }) => departure_tecu === null)).toBe(true);
  });
});

test('a simulated storm is found as a sustained departure of the true size, and a quiet day is not', async () => {
  const { lake, scenario } = await simulatedLake((demo) => ({
    systems: ['G'],
    stations: [{ code: 'SIM1', latitudeDeg: 35, longitudeDeg: 0, heightM: 0 }],
    events: demo.events.filter(({ kind }) => kind === 'storm').map((storm) => ({ ...storm, enhancement: 1 })),
  }));
  const [control, quiet, stormy] = scenario.days.map(formatDay);
  const { rows } = await detect({ lake, day: [quiet, stormy], control, kind: 'storm' });
  expect(rows.map(({ kind, start_utc }) => [kind, start_utc.slice(0, 10)])).toEqual([['storm', stormy]]);

  const [noon] = (await tec({ lake, from: `${stormy}T14:00`, to: `${stormy}T14:01`, control })).rows;
  const truth = (day) => simulator.trueVerticalTecTecu(scenario, 'SIM1', parseTime(`${day}T14:00`));
  expect(truth(stormy) - truth(control)).toBeGreaterThan(8);
  expect(Math.abs(noon.departure_tecu - (truth(stormy) - truth(control)))).toBeLessThan(2);
});

describe('two days that differ', () => {
  const [FIRST, STORMY, LAST] = ['2021-06-20', '2021-06-21', '2021-06-22'];
  const lakeOf = async (...days) => {
    const { lake } = await simulatedLake((demo) => ({
      days: days.map(parseDay),
      hours: [8, 20],
      systems: ['G'],
      stations: [{ code: 'SIM1', latitudeDeg: 35, longitudeDeg: 0, heightM: 0 }],
      events: demo.events.filter(({ kind }) => kind === 'storm').map((storm) => ({ ...storm, enhancement: 1 })),
    }));
    return lake;
  };
  const stormDays = ({ rows }) => rows.map(({ peak_utc }) => peak_utc.slice(0, 10));

  test("are not each other's storms, unless one is named as the control", async () => {
    const lake = await lakeOf(FIRST, STORMY);
    const result = await detect({ lake, kind: 'storm' });
    expect(result.rows).toEqual([]);
    expect(findNote(result, 'unattributed').values).toEqual({ day: FIRST, control: STORMY });
    expect(stormDays(await detect({ lake, kind: 'storm', control: FIRST }))).toEqual([STORMY]);
  });

  test('a third day tells which was disturbed, even against the named control', async () => {
    const lake = await lakeOf(FIRST, STORMY, LAST);
    expect(stormDays(await detect({ lake, kind: 'storm' }))).toEqual([STORMY]);
    expect(stormDays(await detect({ lake, kind: 'storm', control: STORMY }))).toEqual([]);
  });
});

describeCorpus('storms from TEC alone', () => {
  let lake;
  beforeAll(async () => {
    lake = join(scratch(), 'lake');
    await ingest(
      ['2024-05-06', '2024-05-07', '2003-10-30', '2003-10-31', '2003-11-02'].map((day) => corpus(`days/${day}`)),
      { lake },
    );
  });

  test.each(['auto', '2024-05-06', '2024-05-07'])('polar NYA1 has none with --control %s', async (control) => {
    expect((await detect({ lake, station: 'NYA1', kind: 'storm', control })).rows).toEqual([]);
  });

  test('the Halloween storms are found at GARL and told apart, and the calm day after them is none', async () => {
    const { rows } = await detect({ lake, station: 'GARL', kind: 'storm' });
    // The second began at 17:00 on the 30th.
    const expected = rows.map(({ peak_utc }) => (peak_utc < '2003-10-30T17' ? 'storm-2003-10-29' : 'storm-2003-10-30'));
    expect(rows.map(({ event }) => event)).toEqual(expected);
    expect(new Set(expected).size).toBe(2);
    expect(rows.filter(({ peak_utc }) => peak_utc > '2003-11')).toEqual([]);
  });

  // Hourly TEC from global maps at 10° E, with Dst and Kp. The thresholds were chosen on other years.
  test.each([10, 40, 70])(
    'at %i° N under 7 in 100 of the quiet pairs of days of 2017 differ by enough',
    (latitudeDeg) => {
      const [head, ...lines] = readFileSync(corpus('reference/tec-series/Test_data_VTEC.csv'), 'utf8')
        .trim()
        .split('\n');
      const [tec, dst, kp] = [`VTEC_${latitudeDeg}N`, 'Dst', 'Kp'].map((name) =>
        head.split(';').findIndex((each) => each.startsWith(name)),
      );
      const days = [
        ...groupBy(
          lines.map((line) => line.split(';').map(Number)),
          (cells) => cells[1],
        ).values(),
      ];
      const isQuiet = (day) => day?.length === 24 && day.every((cells) => cells[dst] > -50 && cells[kp] < 47);
      const pairs = days.map((day, at) => [day, days[at - 1]]).filter((pair) => pair.every(isQuiet));
      const ecefM = toEcefM({ latitudeDeg, longitudeDeg: 10, heightM: 0 });
      const alarms = pairs.filter(([day, before]) => {
        const rows = day.map((cells, hour) => ({
          ...{ station: 'MAPS', ecefM, gpsS: parseTime('2017-07-01T00:00') + 3600 * hour },
          ...{ vtec: cells[tec], control_vtec: before[hour][tec], departure_tecu: cells[tec] - before[hour][tec] },
        }));
        return findSustained(rows).length > 0;
      });
      expect(pairs.length).toBeGreaterThan(200);
      expect(alarms.length / pairs.length).toBeLessThan(0.07);
    },
  );
});
