import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { nominalTicks, samplingIntervalS } from '../../../src/gnss/observations/sampling.js';
import { Orbits } from '../../../src/gnss/orbits/orbits.js';
import { readCodeDcb } from '../../../src/ingest/formats/code-dcb.js';
import { parseFortranNumber } from '../../../src/ingest/formats/lines.js';
import { readNavigation } from '../../../src/ingest/formats/navigation/read.js';
import { inspect } from '../../../src/ingest/inspect.js';
import { slipscope } from '../../support/cli.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { circularEphemeris, START_S } from '../../support/orbits.js';
import { dcbFile, keplerRows, navigationHeader, navigationRecord, readWith, timeS } from '../../support/products.js';
import { scratch } from '../../support/scratch.js';
import {
  decode,
  epoch2,
  epoch3,
  fields,
  header,
  saved,
  textOf,
  types2,
  types3,
} from '../formats/observations/support.js';

it.each([
  ['0.100000000000-200', 1e-201],
  ['-.25+101', -2.5e100],
  ['0.15D 01', 1.5],
  ['2020-01', NaN],
  ['1.5-', NaN],
])('the Fortran number %s is %s', (text, value) => expect(parseFortranNumber(text)).toBe(value));

describe('the title of a DCB table', () => {
  const read = (title) => readWith(readCodeDcb, [title, ...[dcbFile()].flat().join('\n').split('\n').slice(1)]);

  it.each([
    ['MONTHLY SOLUTION, YEAR-MONTH 04-12   04-JAN-05 10:49', '2004-12-01', '2005-01-01'],
    ['MONTHLY SOLUTION, YEAR-MONTH 99-02   04-MAR-99 10:49', '1999-02-01', '1999-03-01'],
    ['30-DAY SOLUTION, ENDING DAY 031, 2012   04-FEB-12 10:49', '2012-01-02', '2012-02-01'],
    ['30-DAY SOLUTION, ENDING DAY 365, YEAR 2   04-JAN-12 10:49', '2011-12-02', '2012-01-01'],
  ])('%s', (title, start, end) => {
    const [bias] = read(title).result;
    expect(bias).toMatchObject({ startGpsS: timeS(`${start}T00:00`), endGpsS: timeS(`${end}T00:00`) });
  });

  it('gives a warning if it has no dates', () => {
    expect(read('SOME BIASES').warnings).toEqual([expect.stringContaining('stored with no dates')]);
  });
});

describe('the system of a RINEX 2 navigation file', () => {
  const file = (title, ...sqrtAs) => [
    ...navigationHeader('2.11', title, ''),
    ...sqrtAs.flatMap((sqrtA, at) =>
      navigationRecord(`${11 + at} 24  1 10  2  0  0.0`, keplerRows().with(2, [0, 0.001, 0, sqrtA])),
    ),
  ];

  it.each([
    ['N: BDS NAV DATA', 5282.6, 'C11'],
    ['C: BeiDou NAV DATA', 6493.4, 'C11'],
    ['N: GALILEO NAV DATA', 5440.6, 'E11'],
    ['I: IRNSS NAV DATA', 6493.4, 'I11'],
    ['NAVIGATION DATA', 5153.6, 'G11'],
  ])('is read from %s', async (title, sqrtA, satellite) => {
    expect(readWith(readNavigation, file(title, sqrtA)).result[0].satellite).toBe(satellite);
    expect((await inspect([saved(textOf(file(title, sqrtA)))])).files).toMatchObject([{ records: 1, warnings: 0 }]);
  });

  it('must fit its orbits', async () => {
    const all = await inspect([saved(textOf(file('N: GPS NAV DATA', 5282.6)))]);
    expect(all.refused[0].reason).toContain('G11, cannot be those of GPS');
    const some = await inspect([saved(textOf(file('N: GPS NAV DATA', 5153.6, 5440.6)))]);
    expect(some.files).toMatchObject([{ records: 1, warnings: 1 }]);
  });

  it("does not make another system's orbits believed where a lake already has them", () => {
    const orbits = new Orbits([circularEphemeris(0, { sqrtA: 5282.6 })], []);
    expect(orbits.positionM('G07', START_S)).toBeUndefined();
  });
});

describe('the sampling interval', () => {
  const epochsEvery = (stepS, unitTicks = 1) =>
    Array.from({ length: 60 }, (_, at) => ({ day: 0, ticks: Math.round((at * stepS * 1e7) / unitTicks) * unitTicks }));

  it.each([1 / 8, 1 / 3, 1 / 16, 1 / 30, 1 / 7, 0.01, 0.75, 1.25, 7])(
    'of %s s leaves the times as stamped',
    (stepS) => {
      const epochs = epochsEvery(stepS);
      expect(samplingIntervalS(epochs)).toBe(stepS);
      expect(epochs.map(({ ticks }) => nominalTicks(ticks, stepS))).toEqual(
        epochs.map(({ ticks }) => ticks - (ticks % 10)),
      );
    },
  );

  it.each([1 / 3, 1 / 16, 1 / 30])('of %s s is found from whole milliseconds', (stepS) => {
    expect(samplingIntervalS(epochsEvery(stepS, 1e4))).toBe(stepS);
  });

  it.each([0.1, 1, 30])('of %s s is not changed by a clock step', (stepS) => {
    expect(samplingIntervalS([0, stepS * 1e7 - 1e4].map((ticks) => ({ day: 0, ticks })))).toBe(stepS);
  });
});

describe('the last epoch', () => {
  it('is kept after a count that was too large', () => {
    const [head, record] = [header('3.04', [types3('G', ['C1C'])]), `G01${fields(2e7)}`];
    expect(decode([head, epoch3(0, 2), record, epoch3(30, 1), record]).times).toHaveLength(2);
  });

  const file = (secondLine) => [
    header('2.11', [types2(['C1', 'L1', 'P2', 'L2', 'S1', 'S2'])]),
    [epoch2(0, 'G01'), fields(1, 2, 3, 4, 5), secondLine],
    [epoch2(30, 'G01'), fields(6, 7, 8, 9, 10)],
  ];

  it.each([textOf(file('')), textOf(file('')).trimEnd()])('is kept when its empty lines were trimmed: %#', (text) => {
    const { values, warnings } = decode(text);
    expect(values['2020-01-01T00:00:30 G01 1C snr']).toBe(10);
    expect(values['2020-01-01T00:00:30 G01 2W snr']).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining('taken as empty')]);
  });

  it('is left out when a line with values was cut off', () => {
    expect(decode(file(fields(40))).times).toHaveLength(1);
  });
});

describe('a file that is not read', () => {
  const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

  it.each([
    // A poll of MON-VER, after a line of NMEA.
    ['log', Buffer.concat([Buffer.from('$GPTXT\r\n'), hex('b562 0a04 0000 0e34')]), 'convbin -r ubx'],
    ['log', hex('aa44121c 2b00 0020 0400 0000'), 'convbin -r nov'],
    ['log', hex('e27f 02 0500 78'.repeat(3)), 'convbin -r binex'],
    ['site.T02', hex('0000 000d 0102'), 'runpkr00 -g -d'],
    ['table', `2086,259260,5,0,120,45${',0.05,nan'.repeat(28)}\n`, 'ISMR'],
    ['day', hex('526172211a0700'), 'unrar x'],
    ['noise', hex('b562 0a04 0000 0e35 2440 0100 0000 0800 e27f'), 'binary data of no known format'],
  ])('is named with its remedy: %#', async (name, content, remedy) => {
    expect((await inspect([saved(content, name)])).refused[0].reason).toContain(remedy);
  });

  it('fails the command if its folder has nothing else', async () => {
    const folder = scratch();
    writeFileSync(join(folder, 'log'), hex('b562 0a04 0000 0e34'));
    expect(await slipscope(['ingest', folder, '--lake', scratch()])).toMatchObject({ code: 1 });
    writeFileSync(join(folder, 'biases'), textOf([dcbFile()]));
    expect(await slipscope(['ingest', folder, '--lake', scratch()])).toMatchObject({ code: 0 });
  });
});

describeCorpus('real logs that are not read', () => {
  it('are named', async () => {
    const { refused, skipped } = await inspect([corpus('raw-logs')]);
    expect([...refused, ...skipped].map(({ reason }) => /UBX|SBF/.exec(reason)?.[0])).toEqual(['UBX', 'SBF']);
  });
});
