/** A small file of each format, by kind and name: the version that users see, the table that it fills, its content. */
import * as files from '../../support/products.js';
import { dailyEvents, dstLine, OMNI2_FILL, omniLine } from '../../support/space-weather.js';
import { rtcmFrame, seconds } from '../../support/streams.js';
import { epoch3, fields, header, types3 } from '../formats/observations/support.js';

const repeated = (word, count) => Array(count).fill(word);
const MAP_ROWS = repeated([1, 2, 3], 2);
const slots = (name) => [1, 2, 3, 4, 5, 6, 7, 8].map((slot) => name + slot).join();

/** Message 1019 of G07, at 02:00 on the Wednesday of week 2296, on a circular orbit. */
const gpsEphemeris = rtcmFrame([
  [12, 1019], [6, 7], [10, 2296 % 1024], [28, 0], [16, 266_400 / 16], [184, 0],
  [32, 5153 * 2 ** 19], [16, 266_400 / 16], [184, 0],
]); // prettier-ignore

function igrf() {
  const lines = ['g/h n m 2015.0 2020.0 2020-25'];
  for (let n = 1; n <= 13; n++) {
    for (let m = 0; m <= n; m++) lines.push(`g ${n} ${m} 1 2 0`, ...(m > 0 ? [`h ${n} ${m} 1 2 0`] : []));
  }
  return lines;
}

/** The one value that is not zero is January's checksum. */
const ccir = [' 0.48588700E+02', ...repeated(' 0.00000000E+00', 2857)].join('').match(/.{1,60}/g);

export const SAMPLES = {
  'observations: RINEX': [
    '3.04',
    'observations',
    [header('3.04', [types3('G', ['C1C'])]), epoch3(0, 1), `G01${fields(2e7)}`],
  ],
  'observations: receiver log': ['RTCM 3', 'observations', seconds(0, 3)],
  'navigation: receiver log': ['RTCM 3', 'broadcast_orbits', gpsEphemeris],
  'navigation: RINEX': [
    '3.04',
    'broadcast_orbits',
    [files.navigationHeader('3.04'), files.navigationRecord('G07 2024 01 10 02 00 00', files.keplerRows())],
  ],
  'sp3: SP3': [
    'd',
    'precise_orbits',
    files.sp3File([files.sp3Epoch(0), files.sp3Position('G07', -15_000, 20_000, 9000, 125)]),
  ],
  'ionex: IONEX': ['1.0', 'tec_maps', files.ionexFile([files.ionexMap('TEC', 2, MAP_ROWS)])],
  'bias-sinex: Bias-SINEX': [
    '1.00',
    'bias_products',
    files.sinexFile([files.sinexLine('DSB  G048 G07           C1W  C2W', '-1.5', '0.1')]),
  ],
  'code-dcb: DCB': ['', 'bias_products', files.dcbFile()],
  'satellite-metadata: SINEX': ['2.02', 'satellite_metadata', files.METADATA_FILE],
  'igrf: IGRF': ['', 'geomagnetic_coefficients', igrf()],
  'ccir: CCIR': ['', 'nequick_coefficients', ccir],
  'modip: modip': ['', 'nequick_coefficients', [repeated('-80.00', 39), repeated('-90.00', 39 * 38)]],
};

const SPACE_WEATHER = [
  ['indices', 'SWPC JSON', 'indices', '[{"time_tag":"2030-02-01T03:00:00","Kp":2.33}]'],
  ['indices', 'GFZ JSON', 'indices', '{"datetime":["2030-02-01T03:00:00Z"],"Kp":[2.333],"status":["def"]}'],
  [
    'indices',
    'GFZ Kp',
    'indices',
    `2030 02 01 35826 35826.5 2679  3${' 1.000'.repeat(8)}${' 4'.repeat(8)} 4 100 150.5 146.1 0\n`,
  ],
  [
    'indices',
    'CelesTrak CSV',
    'indices',
    [
      `DATE,BSRN,${slots('KP')},${slots('AP')},F10.7_OBS,F10.7_ADJ,F10.7_DATA_TYPE`,
      `2030-02-01,1,${'47,'.repeat(8)}${'39,'.repeat(8)}150.5,146.1,OBS`,
    ],
  ],
  [
    'indices',
    'CelesTrak text',
    'indices',
    [
      'DATATYPE CssiSpaceWeather',
      'BEGIN OBSERVED',
      `2030 02 01 1 1${' 47'.repeat(8)} 373${' 39'.repeat(8)} 39 1.4 6 99 146.1 0 1 1 150.5 1 1`,
      'END OBSERVED',
    ],
  ],
  ['indices', 'WDC Dst', 'indices', dstLine('2030-02-01', [])],
  [
    'indices',
    'IAGA-2002',
    'indices',
    ['DATE       TIME         DOY     SYM-H  |', '2030-02-01 00:00:00.000 032 -44.00'],
  ],
  [
    'indices',
    'OMNIWeb listing',
    'indices',
    'Listing for omni2 data from 1 to 2\n 1 Dst-index, nT\n\nYEAR DOY HR 1\n2030 32 5 -12\n',
  ],
  ['indices', 'OMNI', 'indices', omniLine(55, [2030, 32, 0], { ...OMNI2_FILL, 39: 53 })],
  [
    'indices',
    'GOES XRS',
    'xray_flux',
    ':satellite_id = "GOES-12"\ndata:\ntime_tag,xs,xl\n2003-10-28 00:00:00.000,1.0E-07,2.5E-05\n',
  ],
  ['indices', 'RSTN', 'radio_flux', `LISS20300201100001${'    40'.repeat(8)}\n`],
  [
    'events',
    'SWPC JSON',
    'event_reports',
    '[{"begin_time":"2030-02-01T09:00:00Z","max_time":"2030-02-01T09:10:00Z","max_class":"M1.8"}]',
  ],
  ['events', 'SWPC daily', 'event_reports', dailyEvents('2030 02 01', [])],
  ['events', 'NOAA yearly', 'event_reports', `${'31777991231  0900 0930 0910'.padEnd(59)}X123    GOES\n`],
  [
    'events',
    'NCEI science',
    'event_reports',
    'time,start_time,end_time,flare_id,xrsb_irrad,flare_class\n2030-02-01T09:10:00,2030-02-01T09:00:00,,1,1.82e-05,M1.8\n',
  ],
  ['events', 'CSV', 'event_reports', 'kind,start,value\nstorm,2030-02-03,-120\n'],
  ['leap-seconds', 'IERS', 'leap_seconds', '#@ 4200000000\n2272060800\t10\n3692217600\t37\n'],
];
for (const [kind, name, table, content] of SPACE_WEATHER) SAMPLES[`${kind}: ${name}`] = [name, table, content];
