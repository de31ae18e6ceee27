import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FormatError } from '../../../../src/base/problems.js';
import { DAY, decode, FORMATS, written } from './support.js';

/** Satellites come and go, and records end in blank fields, as in real files. */
function sample(format, seed, typeCount) {
  const draws = fc.sample(fc.noBias(fc.nat(999_999)), { seed, numRuns: 2000 });
  const draw = () => draws.pop() / 1e6;
  const epochs = Array.from({ length: 5 }, (_, index) => ({
    ...{ day: DAY, ticks: index * 3e8, flag: 0, clockOffsetS: seed % 2 ? index * 1e-6 : NaN },
    records: Array.from({ length: seed === 3 ? 14 : 3 }, (_, prn) => prn + 1)
      .filter((prn) => prn === 1 || draw() < 0.9)
      .map((prn) => {
        const filled = [12, 8, 4][(prn + seed) % 3];
        const values = Array.from({ length: typeCount }, (_, i) =>
          i < filled && draw() < 0.9 ? 2e7 + draw() * 1e4 : NaN,
        );
        return {
          satellite: `G${String(prn).padStart(2, '0')}`,
          values,
          lli: values.map((_, i) => i % 2),
          ssi: values.map(() => prn % 9),
        };
      }),
  }));
  const event = { day: DAY, ticks: 7e8, flag: 4, records: [], comments: ['spliced'] };
  return written(seed % 4 ? epochs : epochs.toSpliced(3, 0, event), format, { typeCount }).toString('latin1');
}

function attempt(text) {
  try {
    return decode(text);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    return { values: {}, times: [], warnings: [error.message] };
  }
}

const wrongKeys = (result, clean) =>
  Object.keys(result.values).filter((key) => result.values[key] !== clean.values[key]);

describe.each(FORMATS.filter(({ version }) => version < 4))('RINEX $version, Hatanaka $hatanaka', (format) => {
  const samples = [12, 12, 12, 7, 6, 2, 1].map((typeCount, seed) => sample(format, seed, typeCount));

  /** `edit` gives the lines that replace one line. */
  function* edits(edit) {
    for (const [seed, text] of samples.entries()) {
      const [clean, lines] = [decode(text), text.split('\n').slice(0, -1)];
      for (let at = 0; at < lines.length; at++) {
        const result = attempt(`${lines.toSpliced(at, 1, ...edit(lines[at], lines, at)).join('\n')}\n`);
        const lost = Object.keys(clean.values).length > Object.keys(result.values).length;
        yield {
          where: `sample ${seed} line ${at + 1}`,
          wrong: wrongKeys(result, clean).length > 0,
          lost,
          warned: result.warnings.length > 0,
        };
      }
    }
  }
  const places = (results, test) => [...results].filter(test).map(({ where }) => where);

  it('cut at any byte, stores no wrong value, and warns unless the cut could be the end', () => {
    const text = samples[4];
    const clean = decode(text);
    let keptEpochs = 0;
    for (let cut = 0; cut < text.length; cut++) {
      const result = attempt(text.slice(0, cut));
      expect(wrongKeys(result, clean), `cut at ${cut}`).toEqual([]);
      if (text[cut - 1] !== '\n') continue;
      const owed = Object.keys(clean.values).filter((key) => result.times.includes(key.slice(0, 19)));
      expect(Object.keys(result.values).length, `cut at ${cut}`).toBe(owed.length);
      if (result.times.length <= keptEpochs && !/COMMENT\n$/.test(text.slice(0, cut))) {
        expect(result.warnings, `cut at ${cut}`).not.toEqual([]);
      }
      keptEpochs = result.times.length;
    }
    expect(keptEpochs).toBe(4);
  });

  it.each([
    ['lost', () => []],
    ['doubled', (line) => [line, line]],
    ['of junk put in', (line) => ['226 Transfer complete.', line]],
    ['of comment put in', (line) => [`${'note'.padEnd(60)}COMMENT`, line]],
  ])('with any line %s, stores no wrong value and loses none in silence', (_, edit) => {
    expect(places(edits(edit), ({ wrong, lost, warned }) => wrong || (lost && !warned))).toEqual([]);
  });

  it.each([
    ['an empty line', (line) => ['', line]],
    ['a line from elsewhere', (line, lines, at) => [lines[(at * 7 + 20) % lines.length], line]],
  ])('with %s put in, changes nothing in silence', (_, edit) => {
    expect(places(edits(edit), ({ wrong, lost, warned }) => (wrong || lost) && !warned)).toEqual([]);
  });

  it('with any bytes changed, is read or refused', () => {
    const change = fc.tuple(
      fc.noBias(fc.nat()),
      fc.nat(3),
      fc.string({ unit: fc.constantFrom(...' \n\t\0&>-.0159GE\xff'), maxLength: 4 }),
    );
    const property = fc.property(
      fc.constantFrom(...samples),
      fc.array(change, { minLength: 1, maxLength: 8 }),
      (text, changes) => {
        for (const [place, length, put] of changes) {
          const at = place % text.length;
          text = text.slice(0, at) + put + text.slice(at + length);
        }
        expect(Object.values(attempt(text).values).every(Number.isFinite)).toBe(true);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 100 });
  });
});
