import { describe, expect, it } from 'vitest';
import { labelled } from '../../../support/products.js';
import { compact, decode, epoch2, epoch3, fields, header, textOf, types2, types3 } from './support.js';

const T0 = '2020-01-01T00:00:00';
const T30 = '2020-01-01T00:00:30';
const head2 = (...records) => header('2.11', [types2(['C1', 'L1']), records]);
const head3 = (...records) => header('3.04', [types3('G', ['C1C', 'L1C']), records]);
const g01 = (second, code) => [epoch3(second, 1), `G01${fields(code)}`];
const codes = ({ values }) =>
  Object.keys(values)
    .filter((key) => key.endsWith('code'))
    .map((key) => values[key]);
const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

describe('fields', () => {
  it('reads values that touch, with their flags', () => {
    expect(decode([head3(), epoch3(0, 1), 'G019999999999.999 7-999999999.99915']).values).toEqual({
      [`${T0} G01 1C code`]: 9999999999.999,
      [`${T0} G01 1C phase`]: -999999999.999,
      [`${T0} G01 1C lli`]: 1,
      [`${T0} G01 1C ssi`]: 5,
    });
  });

  it('reads short and empty lines of a RINEX 2 record as blanks', () => {
    const types = types2(['C1', 'L1', 'D1', 'S1', 'P2', 'L2']);
    const { values, warnings } = decode([
      header('2.11', types),
      epoch2(0, 'G01G02'),
      '',
      fields(6),
      '         1.000',
      '',
    ]);
    expect(values).toEqual({ [`${T0} G01 2W phase`]: 6, [`${T0} G02 1C code`]: 1 });
    expect(warnings).toEqual([]);
  });

  it('tells a harmless empty line after a RINEX 2 epoch from one that has pushed its values down', () => {
    const start = [
      header('2.11', types2(['C1', 'L1', 'D1', 'S1', 'P2', 'L2'])),
      epoch2(0, 'G01'),
      fields(1),
      '',
      epoch2(30, 'G01'),
    ];
    expect(decode([start, fields(2), '', ''])).toMatchObject({ times: [T0, T30], warnings: [] });
    expect(decode([start, '', fields(2), ''])).toMatchObject({ times: [T0], warnings: matching(/one more line/) });
    expect(decode([start])).toMatchObject({ times: [T0], warnings: matching(/ends inside the epoch/) });
  });

  it('takes blanks and zeros as missing, and reads a value with no leading zero', () => {
    const body = [epoch3(0, 2), `G01${fields(0, 5)}`, `G02${fields(null)}         -.250`];
    expect(decode([head3(), body]).values).toEqual({ [`${T0} G01 1C phase`]: 5, [`${T0} G02 1C phase`]: -0.25 });
  });

  it.each([' 2345####8.123', ' 23456789.123', '  23456789.123x'])(
    'leaves out the record with %j and names its line',
    (field) => {
      const result = decode([head3(), epoch3(0, 2), `G01${field}`, `G02${fields(2)}`]);
      expect(codes(result)).toEqual([2]);
      expect(result.warnings).toEqual(matching(/^line 6: expected a value .* G01 is left out/));
      expect(result.segments[0].epochs[0].complete).toBe(false);
    },
  );

  it('applies scale factors, to the listed types or to all', () => {
    const scale = (text) => labelled(text, 'SYS / SCALE FACTOR');
    const read = (text) =>
      Object.values(decode([head3(scale(text)), epoch3(0, 1), `G01${fields(12.345, 67.891)}`]).values);
    expect(read('G  100   1 L1C')).toEqual([12.345, 0.67891]);
    expect(read('G   10')).toEqual([1.2345, 6.7891]);
    expect(() => read('G    7')).toThrow(/line 4: expected a scale factor/);
  });

  it('keeps clock offsets without applying them', () => {
    const expected = { [`${T0} clock`]: -0.123456789, [`${T0} G01 1C code`]: 1 };
    expect(decode([head2(), `${epoch2(0, 'G01').padEnd(68)}-0.123456789`, fields(1)]).values).toEqual(expected);
    expect(decode([head3(), `${epoch3(0, 1).padEnd(41)}-0.123456789000`, `G01${fields(1)}`]).values).toEqual(expected);
    expect(decode([head3(), `${epoch3(0, 1).padEnd(41)}***************`, `G01${fields(1)}`]).warnings).toEqual(
      matching(/clock offset/),
    );
  });
});

describe('satellites and signals', () => {
  it('reads continued satellite lists, `G 7` and a blank system letter', () => {
    const list = 'G01G02G03G04G05G06G 7  8R09R25G11G12';
    const lines = [epoch2(0, `${list}G13`).slice(0, 68), `${' '.repeat(32)}G13`];
    const { values } = decode([head2(), lines, Array.from({ length: 13 }, (_, i) => fields(i + 1))]);
    expect(['G07', 'G08', 'R25', 'G13'].map((name) => values[`${T0} ${name} 1C code`])).toEqual([7, 8, 10, 13]);
  });

  const many = ['1C', '1W', '1L', '2W', '2L'].flatMap((signal) => [...'CLS'].map((kind) => kind + signal));

  it('reads continued type lists, and keeps every tracking code of a band', () => {
    const result = decode([
      header('3.04', types3('G', many)),
      epoch3(0, 1),
      `G01${fields(...many.map((_, i) => i + 1))}`,
    ]);
    expect(['1C', '1W', '1L', '2W', '2L'].map((name) => result.values[`${T0} G01 ${name} snr`])).toEqual([
      3, 6, 9, 12, 15,
    ]);
  });

  it.each([0, 1])('leaves out a system whose list of types has lost line %i', (lost) => {
    const list = types3('E', [...many, ...many.slice(4).map((type) => type.replace(/[12]/, (band) => `${+band + 4}`))]);
    const result = decode([head3(list.toSpliced(lost, 1)), epoch3(0, 2), `G01${fields(1)}`, `E01${fields(2)}`]);
    expect(codes(result)).toEqual([1]);
    expect(result.warnings).toEqual(matching(/observation types/, /no types for system E/));
  });

  it.each([
    ['G', 'C1 L1 P1 P2 L2 C2 L5', '1C 1C 1W 2W 2W 2X 5X'],
    ['G', 'P1 L1 C2 L2', '1W 1W 2X 2X'],
    ['R', 'C1 L1 P1 P2 L2 C2', '1C 1C 1P 2P 2P 2C'],
    ['E', 'C1 L5 L7 L8', '1X 5X 7X 8X'],
  ])('names the RINEX 2 types of %s in %s', (system, list, signals) => {
    const types = list.split(' ');
    const line = fields(...types.map((_, i) => i + 1));
    const record = types.length > 5 ? [line.slice(0, 80), line.slice(80)] : line;
    const { values } = decode([header('2.11', types2(types)), epoch2(0, `${system}01`), record]);
    expect(
      Object.keys(values)
        .sort((a, b) => values[a] - values[b])
        .map((key) => key.split(' ')[2])
        .join(' '),
    ).toBe(signals);
  });

  it.each([
    ['3.02', 'C1I', '2I'],
    ['3.03', 'C2I', '2I'],
    ['3.02', 'C1X', '2X'],
    ['3.04', 'C1X', '1X'],
  ])('stores BeiDou of RINEX %s %s as %s', (version, type, signal) => {
    const { values } = decode([header(version, types3('C', [type])), epoch3(0, 1), `C06${fields(1)}`]);
    expect(values).toEqual({ [`${T0} C06 ${signal} code`]: 1 });
  });

  it('reads GLONASS channels, of slots above 24 too', () => {
    const { site } = decode([head3(labelled('  2 R01  1 R26 -6', 'GLONASS SLOT / FRQ #')), g01(0, 1)]).segments[0];
    expect(site.glonassChannels).toEqual({ R01: 1, R26: -6 });
  });

  it('keeps the first record of a satellite that stands twice', () => {
    const result = decode([head3(), epoch3(0, 2), `G01${fields(1)}`, `G 1${fields(2)}`]);
    expect(result.segments[0].tracks[0].code).toEqual(Float64Array.of(1));
    expect(result.warnings).toEqual(matching(/^line 7: G01 stands twice/));
  });
});

describe('time', () => {
  it.each([
    ['   .0000000', T0],
    [' 60.0000000', '2020-01-01T00:01:00'],
    [' 29.9999999', '2020-01-01T00:00:29.9999999'],
    ['  0.1000000', `${T0}.1000000`],
  ])('reads the seconds %j', (seconds, time) => {
    expect(decode([head2(), ` 20  1  1  0  0${seconds}  0  1G01`, fields(1)]).times).toEqual([time]);
  });

  const first = (system) => labelled(`  2020     1     1     0     0    0.0000000     ${system}`, 'TIME OF FIRST OBS');

  it.each([
    ['GLO', 18],
    ['BDT', 14],
    ['GAL', '00'],
  ])('converts %s time', (system, second) => {
    expect(decode([head3(first(system)), g01(0, 1)]).times).toEqual([`2020-01-01T00:00:${second}`]);
  });

  it('takes a GLONASS-only file with no time system to be in UTC', () => {
    const file = [header('2.11', types2(['C1']), 'R'), epoch2(0, 'R01'), fields(1)];
    expect(decode(file).times).toEqual(['2020-01-01T00:00:18']);
  });

  const five = () => [0, 30, 60, 90, 120].map((second, i) => g01(second, i + 1));

  it.each([
    [2, '> 2027 01 01 00'],
    [2, '> 2010 01 01 00'],
    [2, '> 2020 01 01 07'],
    [0, '> 2021 01 01 00'],
    [4, '> 2020 07 01 00'],
  ])('leaves out epoch %i when it is dated %s', (index, date) => {
    const epochs = five();
    epochs[index][0] = date + epochs[index][0].slice(date.length);
    const result = decode([head3(), epochs]);
    const rest = five().toSpliced(index, 1);
    expect(result.values).toEqual(decode([head3(), rest]).values);
    expect(result.warnings).toEqual(matching(new RegExp(`^line ${5 + 2 * index}: expected an epoch next to`)));
  });

  it('keeps two epochs that changed places', () => {
    const [a, b, c, d, e] = five();
    const result = decode([head3(), a, c, b, d, e]);
    expect(result.values).toEqual(decode([head3(), five()]).values);
    expect(result.warnings).toEqual(matching(/^line 9: time goes back/));
  });
});

describe('a header that is wrong', () => {
  it('gives way to the data, with warnings', () => {
    const wrong = [types2(['C1', 'L1'], 3), labelled('     1.000', 'INTERVAL'), labelled('     9', '# OF SATELLITES')];
    const result = decode([header('2.11', wrong), epoch2(0, 'G01'), fields(1), epoch2(30, 'G01'), fields(2)]);
    expect(codes(result)).toEqual([1, 2]);
    expect(result.warnings).toEqual(matching(/3 observation types, found 2/, /every 30 s/, /9 satellites.*found 1/));
  });

  it('has no position where it says zero', () => {
    const zero = labelled('        0.0000        0.0000        0.0000', 'APPROX POSITION XYZ');
    expect(decode([head3(zero), g01(0, 1)]).segments[0].site.positionM).toBeUndefined();
  });
});

describe('events', () => {
  const event2 = (flag, count) => `${' '.repeat(28)}${flag}${String(count).padStart(3)}`;
  const comment = labelled('RINEX FILE SPLICE', 'COMMENT');

  it.each([2, 3, 4, 5])('flag %i is no epoch, dated or not', (flag) => {
    const events = [epoch3(10, 1, flag), comment, `>${' '.repeat(30)}${flag}  0`];
    expect(decode([head3(), g01(0, 1), events, g01(30, 2)]).times).toEqual([T0, T30]);
    const file = [head2(), epoch2(0, 'G01'), fields(1), event2(flag, 1), comment, epoch2(30, 'G01'), fields(2)];
    expect(decode(file).times).toEqual([T0, T30]);
  });

  it('keeps a power failure, and passes over repaired slips', () => {
    const body = [epoch3(0, 1, 1), `G01${fields(1)}`, epoch3(0, 1, 6), `G01${fields(null, 7)}`];
    expect(decode([head3(), body]).values).toEqual({ [`${T0} power`]: 1, [`${T0} G01 1C code`]: 1 });
    const slips = [epoch2(0, 'G01'), fields(1), epoch2(0, 'G01', 6), fields(null, 7)];
    expect(decode([head2(), slips])).toMatchObject({ values: { [`${T0} G01 1C code`]: 1 }, warnings: [] });
    expect(decode([head2(), slips, fields(2)]).warnings).toEqual(matching(/expected an epoch line/));
    expect(decode([head3(), body, `G02${fields(2)}`]).warnings).toEqual(matching(/expected an epoch line/));
  });

  it.each([
    ['in an event', [event2(4, 1)], 0],
    ['beyond the count of their event', [event2(4, 1), comment], 1],
    ['with no event line', [], 1],
  ])('follows new RINEX 2 types %s', (_, event, warningCount) => {
    const types = types2(['S1', 'D1', 'L2', 'P2', 'L1', 'C1']);
    const later = [epoch2(30, 'G01'), fields(45, null, null, null, 4), fields(3)];
    const { values, warnings } = decode([head2(), epoch2(0, 'G01'), fields(1, 2), event, types, later]);
    expect(values).toEqual({
      [`${T0} G01 1C code`]: 1,
      [`${T0} G01 1C phase`]: 2,
      [`${T30} G01 1C code`]: 3,
      [`${T30} G01 1C phase`]: 4,
      [`${T30} G01 1C snr`]: 45,
    });
    expect(warnings).toHaveLength(warningCount);
  });

  it('gives later data to a new marker and position', () => {
    const site = [
      labelled('NEXT', 'MARKER NAME'),
      labelled('  6378137.0000        0.0000        0.0000', 'APPROX POSITION XYZ'),
    ];
    const { segments } = decode([head3(), g01(0, 1), epoch3(10, 2, 3), site, g01(30, 2)]);
    expect(segments.map(({ site, tracks }) => [site.marker, site.positionM, ...tracks[0].code])).toEqual([
      ['TEST', undefined, 1],
      ['NEXT', [6378137, 0, 0], 2],
    ]);
  });
});

describe('Hatanaka', () => {
  const start3 = (second, list) => epoch3(second, list.length / 3).padEnd(41) + list;
  const file3 = (version) => [
    [compact(version), head3()],
    [start3(0, 'G01G02'), '2&1000', '3&1000 3&5000 &&17', '3&7000'],
    [`${' '.repeat(19)}3${' '.repeat(14)}1${' '.repeat(9)}&&&`, '500', '1000 -500   &'],
    [`${' '.repeat(17)}1 &${' '.repeat(14)}2${' '.repeat(9)}G02`, '-100', '250', '3&9000'],
    [epoch3(70, 1, 4), types3('G', ['S1C'])],
    [start3(90, 'G01'), '', '3&45000'],
  ];

  it.each(['3.0', '3.1'])('%s: differences, clock arcs, a satellite that returns, new types', (version) => {
    const { values, warnings } = decode(file3(version));
    expect(warnings).toEqual([]);
    expect(Object.fromEntries(Object.entries(values).map(([key, value]) => [key.slice(14), value]))).toEqual({
      ...{ '00:00 clock': 1e-9, '00:30 clock': 1.5e-9, '01:00 clock': 1.9e-9 },
      ...{ '00:00 G01 1C code': 1, '00:30 G01 1C code': 2, '01:00 G01 1C code': 3.25, '01:30 G01 1C snr': 45 },
      ...{ '00:00 G01 1C phase': 5, '00:00 G01 1C lli': 1, '00:00 G01 1C ssi': 7 },
      ...{ '00:30 G01 1C phase': 4.5, '00:30 G01 1C ssi': 7, '00:00 G02 1C code': 7, '01:00 G02 1C code': 9 },
    });
  });

  const file1 = (second) => [compact('1.0'), head2(), `&${epoch2(0, 'G01').slice(1)}`, '', '3&1000', second, '', '500'];

  it('reads version 1.0', () => {
    expect(decode(file1(`${' '.repeat(16)}3`)).values).toEqual({
      [`${T0} G01 1C code`]: 1,
      [`${T30} G01 1C code`]: 1.5,
    });
  });

  it('does not let later epochs inherit a garbled year', () => {
    const { times, warnings } = decode([file1(`  7${' '.repeat(13)}3`), `&${epoch2(60, 'G01').slice(1)}`, '', '3&1']);
    expect(times.filter((time) => !time.startsWith('2020'))).toEqual([]);
    expect(times).toContain('2020-01-01T00:01:00');
    expect(warnings).toEqual(matching(/^line 10: expected an epoch near 2020-01-01, found 2027-01-01/));
  });
});

describe('files joined with cat', () => {
  const parts = {
    'RINEX 2': (second) => textOf([header('2.11', types2(['L1', 'C1'])), epoch2(second, 'G01'), fields(9, second + 1)]),
    'RINEX 3': (second) => textOf([head3(), epoch3(second, 1), `G01${fields(second + 1, 9)}`]),
    Hatanaka: (second) =>
      textOf([compact('3.0'), head3(), `${epoch3(second, 1).padEnd(41)}G01`, '', `3&${second + 1}000 3&9000`]),
  };
  const names = Object.keys(parts);

  it.each(names.flatMap((a) => names.map((b) => [a, b])))('%s then %s', (a, b) => {
    const result = decode(parts[a](0) + parts[b](30));
    expect(result.values).toEqual({ ...decode(parts[a](0)).values, ...decode(parts[b](30)).values });
    expect([codes(result), result.warnings]).toEqual([[1, 31], []]);
  });

  const plain = parts['RINEX 3'];

  it.each(['', '\r\n\x1a', '\n\xef\xbb\xbf'])('with %j at the joint', (joint) => {
    const result = decode(plain(0).trimEnd() + joint + plain(30));
    expect([codes(result), result.warnings]).toEqual([[1, 31], []]);
  });

  it('makes one segment of hundreds of pieces', () => {
    const { segments } = decode(Array.from({ length: 300 }, (_, second) => plain(second)).join(''));
    expect(segments.map(({ epochs }) => epochs.length)).toEqual([300]);
  });

  it.each([
    ['is cut in an epoch', plain(30).slice(0, -25), /ends inside the epoch/],
    ['is cut in its header', plain(30).slice(0, 240), /expected END OF HEADER/],
    ['has an unusable header', plain(30).replace('3.04', '9.00'), /expected RINEX version/],
  ])('loses only the piece that %s', (_, middle, warning) => {
    const result = decode(plain(0) + middle + plain(60));
    expect([codes(result), result.warnings]).toEqual([[1, 61], matching(warning)]);
  });
});
