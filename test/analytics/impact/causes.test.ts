import { expect, test } from 'vitest';
import { impact } from '../../../src/index.js';
import { Random } from '../../../src/base/random.js';
import { handMadeLake } from '../../support/hand-made.js';
import { lakeOf } from '../../support/space-weather.js';

const SATELLITES = ['G01', 'G03', 'G06', 'G08', 'G09', 'G10', 'G25', 'G26'];
const DAY = '2021-02-01';
const WINDOW = { from: `${DAY}T06:00`, to: `${DAY}T06:40` };
const isDuring = (minute) => minute >= 360 && minute < 400;

/** Stations round the equator, a minute apart for a day. `chanceOf` gives each phase's chance of a flag. */
function network(
  chanceOf,
  { stations = 8, days = [DAY], receiverOf = () => 'MAKER ONE', isRecorded = () => true } = {},
) {
  const random = new Random('network');
  const file = (day, station) => ({
    day,
    station: `ST0${station}`,
    receiver: receiverOf(station, day),
    positionM: [Math.cos, Math.sin].map((part) => 6_378_137 * part((2 * Math.PI * station) / stations)).concat(0),
    types: ['L1C'],
    epochs: Object.fromEntries(
      Array.from({ length: 1440 }, (_, minute) => {
        const flag = (satellite) => Number(random.uniform() < (chanceOf({ day, station, satellite, minute }) || 0.002));
        const time = new Date(minute * 60_000).toISOString().slice(11, 19);
        return [time, Object.fromEntries(SATELLITES.map((satellite) => [satellite, [[1e8, flag(satellite)]]]))];
      }).filter((_, minute) => isRecorded(minute)),
    ),
  });
  return handMadeLake(...days.flatMap((day) => Array.from({ length: stations }, (_, station) => file(day, station))));
}

async function verdictOn(lake, flags = {}) {
  const { rows, noteDetails } = await impact({ lake, ...WINDOW, ...flags });
  return { ...rows[0], rows, summary: noteDetails.find(({ code }) => code === 'verdict').values.finding };
}

test('a rise at every station is an increase, with an interval above 1', async () => {
  const lake = await network(({ minute }) => isDuring(minute) && 0.05);
  const found = await verdictOn(lake, { detail: true });
  expect(found).toMatchObject({ effect: 'increase', stations_affected: 8, quiet_rank: 1, confined_to: null });
  expect(found.p_value).toBeLessThan(0.001);
  expect(found.ratio_ci_low).toBeGreaterThan(1);
  // 0.05 / 0.002
  expect(found.ratio_ci_low).toBeLessThan(25);
  expect(found.ratio_ci_high).toBeGreaterThan(25);
  expect(found.summary).toMatch(/GPS L1 slips rose to \d+× the quiet level across 8 stations \(clear at 8;/);
  // Of the day's 36 windows, the event and two on each side are not quiet.
  expect(found.rows.filter(({ part }) => part === 'quiet window')).toHaveLength(31);
  expect(found.rows.filter(({ part, stands_out }) => part === 'station' && stands_out)).toHaveLength(8);

  const quiet = await verdictOn(lake, { from: `${DAY}T14:00`, to: `${DAY}T14:40` });
  expect(quiet.effect).toBe('no detectable effect');
  expect(quiet.p_value).toBeGreaterThan(0.05);
});

test('one pass at one station is nothing, however large its ratio', async () => {
  const isPass = ({ station, satellite, minute }) => station === 2 && satellite === 'G09' && isDuring(minute);
  const found = await verdictOn(await network((each) => Number(isPass(each))));
  expect(found.ratio).toBeGreaterThan(5);
  expect(found.effect).toBe('no detectable effect');
  expect(found.ratio_ci_low).toBeLessThanOrEqual(1);
});

test('one satellite at every station is named', async () => {
  const found = await verdictOn(
    await network(({ satellite, minute }) => Number(satellite === 'G09' && isDuring(minute))),
  );
  expect(found).toMatchObject({ effect: 'equipment', confined_to: 'G09' });
  expect(found.summary).toMatch(/no effect was detectable.*one satellite, G09/);
});

test('one station among others is named, and does not rank; alone it gets a local verdict', async () => {
  const lake = await network(({ station, minute }) => station === 2 && isDuring(minute) && 0.5);
  const found = await verdictOn(lake);
  expect(found).toMatchObject({ effect: 'local increase', confined_to: 'ST02', stations_affected: 1 });
  expect(found.ratio_ci_low).toBeLessThanOrEqual(1);
  expect(found.summary).toMatch(/no effect was detectable.*one station, ST02/);
  expect(await verdictOn(lake, { station: 'ST02' })).toMatchObject({ effect: 'local increase', confined_to: null });
  expect(await verdictOn(lake, { station: 'ST03' })).toMatchObject({ effect: 'too few stations' });

  await lakeOf([`kind,start,end,peak_value\nstorm,${DAY} 05:00,${DAY} 09:00,-150\n`], lake);
  const { rows } = await impact({ lake, all: true });
  expect(rows.filter(({ confined_to, effect }) => confined_to || effect.endsWith('increase'))).toEqual([]);
});

test('one receiver model at stations far apart is equipment', async () => {
  const receiverOf = (station) => (station % 2 ? 'MAKER ONE' : 'OTHER TWO');
  const lake = await network(({ station, minute }) => station % 2 && isDuring(minute) && 0.2, { receiverOf });
  const found = await verdictOn(lake);
  expect(found).toMatchObject({ effect: 'equipment', confined_to: 'MAKER ONE', stations_affected: 4 });
  expect(found.summary).toMatch(/no effect was detectable.*MAKER ONE receivers/);
  // The other receivers bear witness even where they are not asked about.
  expect(await verdictOn(lake, { receiver: 'maker' })).toMatchObject({ effect: 'equipment', confined_to: 'MAKER ONE' });
});

test('a rise at two models is not equipment, though a third station of one of them stands out a little', async () => {
  const receiverOf = (station) => (station === 1 || station === 5 ? 'MAKER ONE' : 'OTHER TWO');
  const chanceOf = ({ station, satellite, minute }) => {
    if (station === 5) return minute === 370 && satellite < 'G07' ? 1 : 1e-9;
    return (station === 1 || station === 2) && isDuring(minute) && 0.3;
  };
  const found = await verdictOn(await network(chanceOf, { receiverOf }));
  expect(found.confined_to).toBeNull();
  expect(found.effect).toMatch(/increase/);
});

test('stations that recorded nothing for half of the window do not show that nothing happened', async () => {
  const found = await verdictOn(await network(() => 0, { isRecorded: (minute) => minute < 370 || minute >= 390 }));
  expect(found.effect).toBe('too few stations');
  expect(found.summary).toContain('8 of 8 stations recorded nothing for about 50% of the window');
});

test('another strong flare is no quiet time', async () => {
  const lake = await network(({ minute }) => (isDuring(minute) ? 0.02 : minute >= 880 && minute < 960 && 0.9));
  expect((await verdictOn(lake)).quiet_rank).toBe(3);
  await lakeOf([`kind,start,peak,end,class\nflare,${DAY} 14:40,${DAY} 15:00,${DAY} 15:55,X9\n`], lake);
  expect(await verdictOn(lake)).toMatchObject({ effect: 'increase', quiet_rank: 1, quiet_windows: 31 - 2 });
});

test("a flare during a storm is not credited with the storm's slips", async () => {
  const lake = await network(({ minute }) => minute >= 200 && minute < 600 && 0.05);
  const events = `storm,${DAY} 03:20,${DAY} 06:00,${DAY} 09:55,,-200\nflare,${DAY} 06:00,${DAY} 06:20,${DAY} 06:30,M2,`;
  await lakeOf([`kind,start,peak,end,class,peak_value\n${events}\n`], lake);
  const ofFlare = await verdictOn(lake, { event: `flare-${DAY}T0620` });
  expect(ofFlare.effect).toBe('no detectable effect');
  expect(ofFlare.verdict).toMatch(/against \d+ disturbed windows/);
  expect((await verdictOn(lake)).effect).toBe('increase');
  const late = await verdictOn(lake, { event: `flare-${DAY}T0620`, from: `${DAY}T15:00`, to: `${DAY}T15:40` });
  expect(late.summary).toMatch(/^After the M2.0 flare/);
});

test('a fall at every station is a decrease, with an interval under 1', async () => {
  const found = await verdictOn(await network(({ minute }) => (isDuring(minute) ? 1e-9 : 0.05)));
  expect(found.effect).toBe('decrease');
  expect(found.ratio_ci_high).toBeLessThan(1);
});

test("flags at a file's first epoch are no event", async () => {
  const lake = await network(({ minute }) => Number(minute === 0), { stations: 5 });
  expect((await verdictOn(lake, { from: `${DAY}T00:00`, to: `${DAY}T00:40` })).effect).toBe('no detectable effect');
});

test('a long window is scanned for its strongest hours, against several control days', async () => {
  const days = ['2021-01-30', '2021-01-31', DAY];
  const receiverOf = (station, day) => (station === 0 && day === days[0] ? 'FORMER' : 'MAKER ONE');
  const isStorm = ({ day, minute }) => day === DAY && minute >= 14 * 60 && minute < 17 * 60;
  const lake = await network((each) => isStorm(each) && 0.03, { stations: 5, days, receiverOf });
  const flags = { lake, from: `${DAY}T03:00`, to: `${DAY}T21:00`, control: days.slice(0, 2) };
  const { rows, notes } = await impact(flags);
  expect(rows[0]).toMatchObject({ effect: 'increase', peak_from: `${DAY}T14:00:00`, peak_to: `${DAY}T17:00:00` });
  expect(rows[0].control).toBe('2021-01-30, 2021-01-31');
  // Both control days, and the two hours of the day itself that come over an hour before.
  expect(rows[0].quiet_windows).toBe(50);
  // 0.03 / 0.002
  expect(rows[0].peak_ci_low).toBeLessThan(15);
  expect(rows[0].peak_ci_high).toBeGreaterThan(15);
  expect(notes.join()).toMatch(/another receiver ran: ST00 2021-01-30/);
});
