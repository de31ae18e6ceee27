import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { detect, ingest, simulator, tec } from '../../../src/index.js';
import { formatDay, parseDay, parseTime, utcToGpsS } from '../../../src/gnss/time.js';
import { listStationDays } from '../../../src/lake/state.js';
import { withSession } from '../../../src/analytics/engine/session.js';
import { findSuddenRises } from '../../../src/analytics/events/sudden-rise.js';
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
