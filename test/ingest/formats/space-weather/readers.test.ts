import { describe, expect, it } from 'vitest';
import { Warnings } from '../../../../src/base/problems.js';
import { classOfFlux } from '../../../../src/gnss/space-weather/reports.js';
import { formatTime } from '../../../../src/gnss/time.js';
import { readGoesCsv, readRstn } from '../../../../src/ingest/formats/space-weather/flux.js';
import { readGfzJson, readSwpcEvents, readSwpcSeries } from '../../../../src/ingest/formats/space-weather/json.js';
import { readCelestrakCsv, readCelestrakText, readGfz } from '../../../../src/ingest/formats/space-weather/kp.js';
import { readIaga, readWdcDst } from '../../../../src/ingest/formats/space-weather/kyoto.js';
import { readLeapSeconds } from '../../../../src/ingest/formats/space-weather/leap-seconds.js';
import {
  readDailyEvents,
  readScienceFlares,
  readYearlyFlares,
} from '../../../../src/ingest/formats/space-weather/noaa-lists.js';
import { readOmni, readOmniListing } from '../../../../src/ingest/formats/space-weather/omni.js';
import { readUserEvents } from '../../../../src/ingest/formats/space-weather/user-events.js';
import { identify } from '../../../../src/ingest/pipeline/identify.js';
import { dailyEvents, dstLine, OMNI2_FILL, omniLine } from '../../../support/space-weather.js';

const shown = (utcS) => (Number.isNaN(utcS) ? '?' : formatTime(utcS).replace(/:00$/, ''));

const READERS = {
  indices: {
    'SWPC JSON': readSwpcSeries,
    'GFZ JSON': readGfzJson,
    'GFZ Kp': readGfz,
    'CelesTrak CSV': readCelestrakCsv,
    'CelesTrak text': readCelestrakText,
    'WDC Dst': readWdcDst,
    'IAGA-2002': readIaga,
    'OMNIWeb listing': readOmniListing,
    OMNI: readOmni,
    'GOES XRS': readGoesCsv,
    RSTN: readRstn,
  },
  events: {
    'SWPC JSON': readSwpcEvents,
    'SWPC daily': readDailyEvents,
    'NOAA yearly': readYearlyFlares,
    'NCEI science': readScienceFlares,
    CSV: readUserEvents,
  },
  'leap-seconds': { IERS: readLeapSeconds },
};

async function read(text) {
  const [{ kind, version }, warnings] = [Object(identify(Buffer.from(text))), new Warnings()];
  const data = await READERS[kind][version](text, warnings);
  const values: Record<string, string[]> = {};
  for (const { name, utcS, values: own } of data.series ?? []) {
    (values[name] ??= []).push(...own.map((value, at) => `${shown(utcS[at])} ${value}`));
  }
  const events = data.reports?.map((each) =>
    [each.kind, ...[each.startUtcS, each.peakUtcS, each.endUtcS].map(shown), each.class ?? each.peakValue].join(' '),
  );
  return { data, values, events, warnings: warnings.list() };
}

describe('indices', () => {
  it('reads Dst values that touch, and neither fill nor the daily mean', async () => {
    const { values, data } = await read(
      dstLine('2030-02-01', [-131, '-045', 12], { rest: 9999, version: 0 }) + '[Created at noon]\n',
    );
    expect(values.dst).toEqual(['2030-02-01T00:00 -131', '2030-02-01T01:00 -45', '2030-02-01T02:00 12']);
    expect(data.series[0].status).toBe('quick-look');
  });

  it('leaves out a line that was cut, and names it', async () => {
    const { values, warnings } = await read(dstLine('2030-02-01', []) + dstLine('2030-02-02', []).slice(0, 115));
    expect(values.dst).toHaveLength(24);
    expect(warnings).toEqual([expect.stringMatching(/^line 2: expected a day of 24 Dst values/)]);
  });

  it('takes SYM-H from its own column', async () => {
    const { values, warnings } = await read(
      ' Format IAGA-2002 |\nDATE       TIME         DOY     ASY-D     ASY-H     SYM-D     SYM-H  |\n' +
        '2030-02-01 00:00:00.000 032 1.00 2.00 3.00 -44.00\n2030-02-01 00:01:00.000 032 1.00 2.00 3.00 99999.00\n' +
        '2030-02-01 00:02:00.000 032 1.00 2.00 3.00 -4',
    );
    expect(values).toEqual({ symh: ['2030-02-01T00:00 -44'] });
    expect(warnings).toHaveLength(1);
  });

  it("reads GFZ's days without their fill", async () => {
    const kp = ' 4.667  1.000' + ' -1.000'.repeat(6);
    const { values } = await read(
      `2030 02 01 35826 35826.5 2679  3 ${kp} 39 4${' -1'.repeat(6)} -1 100 150.5 146.1 0\n`,
    );
    expect(values).toEqual({
      kp: ['2030-02-01T00:00 4.667', '2030-02-01T03:00 1'],
      ap: ['2030-02-01T00:00 39', '2030-02-01T03:00 4'],
      f107: ['2030-02-01T00:00 150.5'],
      f107_adjusted: ['2030-02-01T00:00 146.1'],
    });
  });

  it('does not take Hp30 for Kp', () => {
    const text = '#YYY MM DD hh.h hh._m days days_m   Hp30 ap30 D\n2030 02 01 00.0 00.25 1.0 1.01 2.000 7 0\n';
    expect(identify(Buffer.from(text)).kind).toBeUndefined();
  });

  it("drops CelesTrak's predictions and interpolations, in both formats", async () => {
    const slots = (name) => [1, 2, 3, 4, 5, 6, 7, 8].map((slot) => name + slot).join();
    const row = (day, type) => `2030-02-0${day},1,${'47,'.repeat(8)}${'39,'.repeat(8)}150.5,146.1,${type}\n`;
    const csv = `DATE,BSRN,${slots('KP')},${slots('AP')},F10.7_OBS,F10.7_ADJ,F10.7_DATA_TYPE\n${row(1, 'OBS')}${row(2, 'INT')}${row(3, 'PRD')}`;
    const line = (day, q) =>
      `2030 02 0${day} 1 1${' 47'.repeat(8)} 373${' 39'.repeat(8)} 39 1.4 6 99 146.1 ${q} 1 1 150.5 1 1\n`;
    const text = `DATATYPE CssiSpaceWeather\nBEGIN OBSERVED\n${line(1, 0)}${line(2, 4)}END OBSERVED\nBEGIN DAILY_PREDICTED\n${line(3, 0)}`;
    for (const { values } of [await read(csv), await read(text)]) {
      expect([values.kp.length, values.kp.at(-1)]).toEqual([16, '2030-02-02T21:00 4.667']);
      expect([values.f107, values.f107_adjusted]).toEqual([['2030-02-01T00:00 150.5'], ['2030-02-01T00:00 146.1']]);
    }
  });

  it("reads OMNI's layouts, whose F10.7 is the adjusted one", async () => {
    const hourly =
      omniLine(55, [2030, 32, 0], { ...OMNI2_FILL, 39: 53, 41: -99, 51: 146.1 }) +
      omniLine(55, [2030, 32, 3], OMNI2_FILL);
    expect((await read(hourly)).values).toEqual({
      kp: ['2030-02-01T00:00 5.333'],
      dst: ['2030-02-01T00:00 -99'],
      f107_adjusted: ['2030-02-01T00:00 146.1'],
    });
    const minute = omniLine(46, [2030, 32, 1, 7], { 19: -3.5, 22: 99999.9, 38: 99999, 42: -20 });
    expect((await read(minute)).values).toEqual({ bz: ['2030-02-01T01:07 -3.5'], symh: ['2030-02-01T01:07 -20'] });
    const listing =
      'Listing for omni2 data from 1 to 2\n 1 Scalar B, nT\n 2 Dst-index, nT\n\nYEAR DOY HR 1 2\n2030 32 5 6.1 -12\n';
    expect((await read(listing)).values).toEqual({ dst: ['2030-02-01T05:00 -12'] });
  });

  it("reads both layouts of SWPC's JSON alike, and GFZ's", async () => {
    for (const text of [
      '[["time_tag","Kp","a_running"],["2030-02-01 03:00:00.000","2.33",null]]\0\0',
      '[{"time_tag":"2030-02-01T03:00:00","Kp":2.33},{"time_tag":"2030-02-01T06:00:00","Kp":null}]',
      '[{"time_tag":"2030-02-01T03:00:00","kp":2.33,"observed":"observed"},{"time_tag":"2030-02-01T06:00:00","kp":7,"observed":"predicted"}]',
      '{"meta":{"source":"GFZ"},"datetime":["2030-02-01T03:00:00Z"],"Kp":[2.333],"status":["def"]}',
    ]) {
      expect((await read(text)).values).toEqual({ kp: ['2030-02-01T03:00 2.333'] });
    }
  });

  it("refuses a model's Dst and cut JSON", async () => {
    await expect(read('[{"time_tag":"2030-02-01T03:01:00","dst":-3.2}]')).rejects.toThrow('dst every 3600 s');
    await expect(read('[{"time_tag":"2030-02-01T03:00:00","dst":-3')).rejects.toThrow('cut short');
  });

  it('drops flagged and filled X-ray minutes', async () => {
    const { values, data } = await read(
      ':satellite_id = "GOES-15"\ndata:\ntime_tag,A_QUAL_FLAG,A_NUM_PTS,A_AVG,B_QUAL_FLAG,B_NUM_PTS,B_AVG\n' +
        '2012-02-01 00:00:00.000,0,30,-99999,0,30,2.5E-05\n2012-02-01 00:01:00.000,8,30,1.0E-05,8,30,1.0E-04\n',
    );
    expect([values, data.series[0].publisher]).toEqual([{ xray_long: ['2012-02-01T00:00 0.000025'] }, 'GOES 8-15']);
  });

  it.each([6, 7, 8])('reads RSTN fields of width %i, with blanks, overflow and joined records', async (width) => {
    const record = (second, ...fluxes) =>
      `LISS2030020110000${second}${fluxes.map((flux) => String(flux).padStart(width)).join('')}`;
    const lines = [
      record(1, 10, 20, 30, 41, 50, 60, 70, 80),
      record(2, 10, '', '', 123456, 50, 60, 70, 80),
      record(3, 10, 20, 30, '', 50, 60, 70, 80),
      record(4, '1'.repeat(width + 1), 20, 30, 44, 50, 60, 70, 80),
      record(5, 10, 20) + '  ' + record(6, 10, 20, 30, 46, 50, 60, 70, 80),
    ];
    const { values, warnings } = await read(lines.join('\n'));
    expect(values.radio_1415).toEqual([
      '2030-02-01T10:00:01 41',
      '2030-02-01T10:00:02 123456',
      '2030-02-01T10:00:06 46',
    ]);
    expect(warnings).toEqual([expect.stringMatching(/^line 4/)]);
  });

  it('warns of a leap second that the built-in table lacks', async () => {
    const known = '#@ 4200000000\n2272060800\t10\t# 1 Jan 1972\n3692217600\t37\n';
    expect((await read(known)).warnings).toEqual([]);
    expect((await read(`${known}4102444800\t38\n`)).warnings).toEqual([
      expect.stringContaining('19 s from 2030-01-01'),
    ]);
  });
});

describe("NOAA's lists", () => {
  it('reads daily events past midnight, and only bursts at 1415 MHz', async () => {
    const { events, warnings } = await read(
      dailyEvents('2030 02 01', [
        '  10 +    B2350  U0005      0020  G18  5   XRA  1-8A      M2.0    1.0E-03   1234',
        '  20       1415   1415      1416  SAG  G   RBR  245       900',
        '  30       1000   ////      1010  SAG  G   RBR  1415      2500    CastelliU',
      ]),
    );
    expect(events).toEqual([
      'flare 2030-02-01T23:50 2030-02-02T00:05 2030-02-02T00:20 M2.0',
      'burst 2030-02-01T10:00 ? 2030-02-01T10:10 2500',
    ]);
    expect(warnings).toEqual([]);
  });

  it('reads the yearly report as start, end, peak, with years joined on a line', async () => {
    const record = (date, size) => `31777${date}  0900 0930 0910`.padEnd(59) + `${size}    GOES`;
    expect((await read(record('991231', 'X123') + record('000101', 'M 71'))).events).toEqual([
      'flare 1999-12-31T09:00 1999-12-31T09:10 1999-12-31T09:30 X12.3',
      'flare 2000-01-01T09:00 2000-01-01T09:10 2000-01-01T09:30 M7.1',
    ]);
  });

  it("reads the science report and SWPC's two JSON lists", async () => {
    const [start, peak] = ['2030-02-01T09:00:00', '2030-02-01T09:10:00'];
    for (const text of [
      `time,start_time,end_time,flare_id,xrsb_irrad,flare_class\n${peak},${start},,1,1.82e-05,M1.8\n`,
      JSON.stringify([{ begin_time: `${start}Z`, max_time: `${peak}Z`, max_class: 'M1.8', end_time: 'Unk' }]),
      JSON.stringify([
        { begin_datetime: start, max_datetime: peak, end_datetime: null, type: 'XRA', particulars1: 'M1.8' },
      ]),
    ]) {
      expect((await read(text)).events).toEqual(['flare 2030-02-01T09:00 2030-02-01T09:10 ? M1.8']);
    }
  });

  it('truncates a flux to its class', () => {
    expect([9.99e-5, 1e-4, 1.72e-3, 2.3e-6].map(classOfFlux)).toEqual(['M9.9', 'X1.0', 'X17.2', 'C2.3']);
  });
});

describe("a user's CSV", () => {
  it.each([
    'kind,start,peak,end,class\nflare,2030-02-21T23:50:00Z,2030-02-22T00:05:00Z,2030-02-22T00:20:00Z,X1.5',
    'My "flares;;\n\nType;Start (UTC);Peak;End;Class\nSolar flare;21.02.2030 23:50;22.02.2030 00:05;22.02.2030 00:20;x1,5\n;;;;\n',
    'Date\tBegin\tMax\tEnd\tGOES class\n21 Feb 2030\t23:50\t0:05\t0:20\tX1.5',
    'start,peak,end,class\n2/21/2030 11:50 PM,"Feb 22, 2030 12:05 AM",2030-02-22T03:20+03:00,X1.5',
    'kind;start date;start time;peak;end;peak_value\nflare;21/02/2030;23:50;00:05;00:20;1,5E-04',
  ])('reads %j', async (text) => {
    expect((await read(text)).events).toEqual(['flare 2030-02-21T23:50 2030-02-22T00:05 2030-02-22T00:20 X1.5']);
  });

  it.each([
    ['storm,03/04/2030,,', "line 2: day and month are ambiguous in '03/04/2030'"],
    ['storm,13/04/2030,04/14/2030,', "line 2: '04/14/2030' has the month first"],
    ['storm,2030-02-30,,', "line 2: expected start as a time such as 2003-10-28 11:10, found '2030-02-30'"],
    ['storm,2030-02-03,2030-02-01,', 'line 2: expected start, peak and end in that order'],
    ['burst,2030-02-03,,"19,000"', "line 2: '19,000' is ambiguous"],
    ['storm,2030-02-03,,-120,5', 'line 2: expected 4 columns, found 5'],
    ['storm,2030-02-03,,120', 'line 2: expected a negative Dst, or Kp'],
    ['storm,2030-02-03,,deep', "line 2: expected a number, found 'deep'"],
  ])('refuses %s', async (row, message) => {
    await expect(read(`kind,start,end,value\n${row}\n`)).rejects.toThrow(message);
  });

  it('names a row of another kind, and takes a series for no list', async () => {
    const { events, warnings } = await read('kind;start;value\nCME;2030-02-01;\nstorm;2030-02-03;−120,5\n');
    expect(events).toEqual(['storm 2030-02-03T00:00 ? ? -120.5']);
    expect(warnings).toEqual([expect.stringMatching(/^line 2: .*'CME'/)]);
    expect(identify(Buffer.from('time,dst\n2030-02-01,-3\n')).kind).toBeUndefined();
  });
});
