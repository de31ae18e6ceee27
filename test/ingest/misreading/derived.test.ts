import { describe, expect, it } from 'vitest';
import { tec } from '../../../src/index.js';
import { labelled, navigationHeader, navigationRecord } from '../../support/products.js';
import { epoch2, epoch3, fields, header, textOf, types2, types3 } from '../formats/observations/support.js';
import { C_M_S, ingested, NAVIGATION, observations } from './support.js';

it('phase that runs against code gives the same results, in whichever file or band, and is stored as written', async () => {
  const pieces = (marker, ...signs) =>
    signs.map((each, at) => [marker + at, observations({ marker, signs: each, fromS: 3600 * at, epochs: 120 })]);
  const files = [
    ...pieces('GOOD', [1, 1], [1, 1]),
    ...pieces('FLIP', [-1, -1], [-1, -1]),
    ...pieces('PART', [1, 1], [1, -1]),
  ];
  const { lake, report, sql } = await ingested({ NAVIGATION, ...Object.fromEntries(files) });
  const warned = report.warnings.filter(({ reason }) => reason.includes('against the code'));
  expect(warned.map(({ file }) => file.slice(0, 4))).toEqual(['FLIP', 'PART']);
  expect(await sql(`SELECT DISTINCT station FROM observations WHERE phase < 0 ORDER BY 1`)).toHaveLength(2);
  const [good, ...others] = await sql(
    `SELECT sum(tec_rate)::DOUBLE AS rate FROM tracking GROUP BY station ORDER BY station <> 'GOOD'`,
  );
  expect(others).toEqual([good, good]);
  const { rows } = await tec({ lake, from: '2024-01-07T01:00', to: '2024-01-07T01:01' });
  expect(rows).toHaveLength(3);
  for (const { vtec } of rows) expect(vtec).toBeCloseTo(rows.find(({ station }) => station === 'GOOD').vtec, 2);
});

it('phase that turns round within a file, or on one satellite, is reversed only there', async () => {
  const hours = (marker, ...signs) =>
    signs.map((sign, at) => observations({ marker, signs: [sign, sign], fromS: 3600 * at, epochs: 120 }).split('\n'));
  const [before, after] = hours('LATE', 1, -1);
  const [[forward], [backward]] = [hours('ONES', 1), hours('ONES', -1)];
  const satellite = forward.at(-2).slice(0, 3);
  const { lake, warnings, sql } = await ingested({
    NAVIGATION,
    good: observations({ marker: 'GOOD', epochs: 240 }),
    late: [...before.slice(0, -1), ...after.slice(after.findIndex((line) => line.startsWith('>')))].join('\n'),
    one: forward.map((line, at) => (line.startsWith(satellite) ? backward[at] : line)).join('\n'),
    two: hours('ONES', 1, 1)[1].join('\n'),
  });
  expect(warnings.match(/against the code/g)).toHaveLength(2);
  const sums = await sql(`SELECT DISTINCT sum(tec_rate)::DOUBLE, sum(jump_bits) FROM tracking GROUP BY station`);
  expect(sums).toHaveLength(1);
  const { rows } = await tec({ lake, from: '2024-01-07T01:00', to: '2024-01-07T01:01' });
  expect(rows.map(({ vtec }) => vtec)).toEqual([rows[0].vtec, rows[0].vtec, rows[0].vtec]);
});

it('phase in metres is told', async () => {
  // The wavelength of L1 is 0.19 m.
  const { warnings } = await ingested({ site: observations({ signs: [0.190_294, 1] }) });
  expect(warnings.match(/the phase of .* as fast/g)).toEqual(['the phase of G L1C changes 0.19 times as fast']);
});

it('a receiver gets no angles if its ranges move, or if only its header can tell', async () => {
  const { lake, report, sql } = await ingested({
    NAVIGATION,
    plane: observations({ marker: 'FLYS', eastM: (second) => 250 * second }),
    late: observations({ marker: 'LATE', epochs: 40, eastM: (second) => 250 * Math.max(0, second - 900) }),
    parked: observations({ marker: 'PARK', markerType: 'AIRBORNE' }),
    brief: observations({ marker: 'ONCE', markerType: 'SPACEBORNE', epochs: 1 }),
    walker: observations({ marker: 'WALK', eastM: (second) => second }),
  });
  const warned = report.warnings.filter(({ reason }) => reason.includes('the receiver moves'));
  expect(warned.map(({ file }) => file.slice(0, 4))).toEqual(['FLYS', 'LATE', 'ONCE']);
  const placed = await sql('SELECT DISTINCT station FROM tracking WHERE elevation IS NOT NULL ORDER BY 1');
  expect(placed).toEqual([{ station: 'PARK' }, { station: 'WALK' }]);
  expect((await tec({ lake, station: 'FLYS' })).notes.join()).toMatch(/^(?!.*--position).*the receiver moves/);
});

// The metadata has channel 1 for R01.
it.each([
  [0, 2, 1603.125],
  [1, 0, 1602.5625],
])('GLONASS channel %i in the header and %i in the navigation data', async (stated, broadcast, megahertz) => {
  const { warnings, sql } = await ingested({
    navigation: textOf([
      navigationHeader('3.04'),
      navigationRecord('R01 2020 01 01 00 15 00', [
        [0, 0, 0],
        [25_510, 0, 0, 0],
        [0, 0, 0, broadcast],
        [0, 3.49, 0, 0],
      ]),
    ]),
    site: textOf([
      header('3.04', [types3('R', ['C1C']), labelled(`  1 R01  ${stated}`, 'GLONASS SLOT / FRQ #')]),
      [epoch3(0, 1), `R01${fields(2e7)}`],
    ]),
  });
  expect(await sql('SELECT frequency_hz FROM signals')).toEqual([{ frequency_hz: megahertz * 1e6 }]);
  expect(warnings).toContain(`R01 has channel ${stated} in the header`);
});

it('a GLONASS channel that only the metadata contradicts is settled by the phases', async () => {
  const epochs = Array.from({ length: 8 }, (_, at) => {
    const rangeM = 2.2e7 + 15_000 * at;
    return [epoch3(30 * at, 1), `R01${fields(rangeM, (rangeM * 1602.5625e6) / C_M_S)}`];
  });
  const head = header('3.04', [types3('R', ['C1C', 'L1C']), labelled('  1 R01  2', 'GLONASS SLOT / FRQ #')]);
  const { sql } = await ingested({ site: textOf([head, epochs]) });
  expect(await sql('SELECT frequency_hz FROM signals')).toEqual([{ frequency_hz: 1602.5625e6 }]);
});

describe('BeiDou in RINEX 2', () => {
  const [B1I, B2I, B3I] = [1561.098e6, 1207.14e6, 1268.52e6];

  it.each([
    ['C1 L1 P2 L2', [B1I, B2I], 500, 'B2I, as phase'],
    ['C1 L1 C2 L2', [B1I, B3I], 500, 'B3I, as phase'],
    ['C1 L1 P2 L2', [B1I, B2I], 0, 'could not confirm'],
    ['C2 L2 C7 L7', [B1I, B2I], 500, /^(?![^]*BeiDou)/],
  ])('as %s has the carriers %j', async (types, carriersHz, rateMS, warning) => {
    const epochs = Array.from({ length: 12 }, (_, at) => {
      const rangeM = 2.2e7 + rateMS * 30 * at;
      return [epoch2(30 * at, 'C11'), fields(...carriersHz.flatMap((hz) => [rangeM, (rangeM * hz) / C_M_S]))];
    });
    const { warnings, sql } = await ingested({ site: textOf([header('2.11', [types2(types.split(' '))]), epochs]) });
    const rows = await sql('SELECT DISTINCT round(frequency_hz) AS hz FROM signals ORDER BY 1 DESC');
    expect(rows.map(({ hz }) => hz)).toEqual(carriersHz);
    expect(await sql('SELECT time FROM tracking WHERE jump_bits > 0')).toEqual([]);
    expect(warnings).toMatch(warning);
  });
});
