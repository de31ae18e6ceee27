/** The public archives and sources, in the order they are asked. From their documentation; none was tried live. */
import type { ArchiveEntry, Rule } from './schema.js';

/** Products took long names in GPS week 2238, and RINEX 2 went from .Z to .gz on 2020-12-01 (IGSMAIL-7981). */
const LONG_NAMES = '2022-11-27';
const GZIP = '2020-12-01';
const START = '{YYYY}{DDD}0000_01D';

const since = (from: string, path: string): Rule => ({ path, from });
const before = (until: string, path: string): Rule => ({ path, until });
const bothEndings = (path: string): Rule[] => [since('2020-11-30', `${path}.gz`), before(GZIP, `${path}.Z`)];
/** A file that its publisher still changes, or that a better one will replace. */
const changing = (path: string, refreshHours: number, rest: Partial<Rule> = {}): Rule => ({
  path,
  refreshHours,
  ...rest,
});
/** Merged navigation files grow during their day. */
const merged = (path: string): Rule => changing(path, 1, { from: '2013-01-01', finalAfterDays: 2 });

/** Observation names to try, best first, where there is no listing. */
export const USUAL_NAMES: Rule[] = [
  since('2012-01-01', `{SITE}_R_${START}_30S_MO.crx.gz`),
  since('2012-01-01', `{SITE}_S_${START}_30S_MO.crx.gz`),
  ...['d.gz', 'd.Z', 'o.gz', 'o.Z'].map((ending) => ({ path: `{ssss}{DDD}0.{YY}${ending}` })),
];

const igsOrbits = (folder: string): Rule[] => [
  since(LONG_NAMES, `${folder}/{WWWW}/IGS0OPSFIN_${START}_15M_ORB.SP3.gz`),
  before(LONG_NAMES, `${folder}/{WWWW}/igs{WWWW}{D}.sp3.Z`),
];

const CDDIS_DAY = 'data/daily/{YYYY}/{DDD}';
const CDDIS_MAPS = 'products/ionex/{YYYY}/{DDD}';
const CDDIS = {
  listing: '*?list',
  checksums: 'SHA512SUMS',
  files: {
    observations: [`${CDDIS_DAY}/{YY}d/{file}`, `${CDDIS_DAY}/{YY}o/{file}`],
    navigation: [
      merged(`data/daily/{YYYY}/brdc/BRDC00IGS_R_${START}_MN.rnx.gz`),
      since('2019-11-25', `${CDDIS_DAY}/{YY}p/BRDM00DLR_S_${START}_MN.rnx.gz`),
      { path: `${CDDIS_DAY}/{YY}p/BRDM00DLR_R_${START}_MN.rnx.gz`, from: '2013-01-01', until: '2019-11-25' },
    ],
    'gps-navigation': bothEndings(`${CDDIS_DAY}/{YY}n/brdc{DDD}0.{YY}n`),
    'glonass-navigation': bothEndings(`${CDDIS_DAY}/{YY}g/brdc{DDD}0.{YY}g`),
    sp3: igsOrbits('products'),
    ionex: [
      since(LONG_NAMES, `${CDDIS_MAPS}/COD0OPSFIN_${START}_01H_GIM.INX.gz`),
      since(LONG_NAMES, `${CDDIS_MAPS}/IGS0OPSFIN_${START}_02H_GIM.INX.gz`),
      before(LONG_NAMES, `${CDDIS_MAPS}/codg{DDD}0.{YY}i.Z`),
      before(LONG_NAMES, `${CDDIS_MAPS}/igsg{DDD}0.{YY}i.Z`),
    ],
    'bias-sinex': [
      since(LONG_NAMES, `products/bias/{YYYY}/CAS0OPSRAP_${START}_01D_DCB.BIA.gz`),
      since('2013-01-01', `products/bias/{YYYY}/CAS0MGXRAP_${START}_01D_DCB.BSX.gz`),
      since(LONG_NAMES, `products/bias/{YYYY}/GFZ0OPSRAP_${START}_01D_DCB.BIA.gz`),
    ],
  },
} satisfies Partial<ArchiveEntry>;

const GA_QUERY =
  'api/rinexFiles?stationId={SSSS}&startDate={YYYY}-{MM}-{DD}T00:00:00Z&endDate={YYYY}-{MM}-{DD}T23:59:59Z' +
  '&filePeriod=01D&fileType=obs&metadataStatus=valid&decompress=false&tenantId=default';
const KYOTO_MONTH = '{YYYY}{MM}/dst{YY}{MM}.for.request';
const EVENTS = '{YYYY}{MM}{DD}events.txt';
/** A day's event list is rewritten for three days. */
const EDITED = { finalAfterDays: 4 };

export const BUILT_IN: Record<string, ArchiveEntry> = {
  code: {
    root: 'https://www.aiub.unibe.ch/download/',
    files: {
      sp3: [
        since('2017-01-01', `CODE_MGEX/CODE/{YYYY}/COD0MGXFIN_${START}_05M_ORB.SP3.gz`),
        { path: 'CODE_MGEX/CODE/{YYYY}/COM{WWWW}{D}.EPH.Z', from: '2014-01-01', until: LONG_NAMES },
        since(LONG_NAMES, `CODE/{YYYY}/COD0OPSFIN_${START}_05M_ORB.SP3.gz`),
        before(LONG_NAMES, 'CODE/{YYYY}/COD{WWWW}{D}.EPH.Z'),
      ],
      ionex: [
        since(LONG_NAMES, `CODE/{YYYY}/COD0OPSFIN_${START}_01H_GIM.INX.gz`),
        before(LONG_NAMES, 'CODE/{YYYY}/CODG{DDD}0.{YY}I.Z'),
        changing(`CODE/COD0OPSRAP_${START}_01H_GIM.INX.gz`, 24, { withinDays: 30 }),
      ],
      'bias-sinex': [since(LONG_NAMES, `CODE/{YYYY}/COD0OPSFIN_${START}_01D_OSB.BIA.gz`)],
      p1c1: ['CODE/{YYYY}/P1C1{YY}{MM}.DCB.Z'],
      p1p2: ['CODE/{YYYY}/P1P2{YY}{MM}_ALL.DCB.Z', 'CODE/{YYYY}/P1P2{YY}{MM}.DCB.Z'],
    },
  },
  bkg: {
    root: 'https://igs.bkg.bund.de/root_ftp/',
    files: {
      observations: ['IGS/obs/{YYYY}/{DDD}/{file}', 'EUREF/obs/{YYYY}/{DDD}/{file}'],
      navigation: ['IGS_R', 'WRD_R', 'WRD_S'].map((by) =>
        merged(`IGS/BRDC/{YYYY}/{DDD}/BRDC00${by}_${START}_MN.rnx.gz`),
      ),
      sp3: igsOrbits('IGS/products').slice(0, 1),
    },
  },
  cddis: { root: 'https://cddis.nasa.gov/archive/gnss/', login: 'https://urs.earthdata.nasa.gov', ...CDDIS },
  'cddis-ftps': { root: 'ftps://gdc.cddis.eosdis.nasa.gov/gnss/', ...CDDIS },
  ign: {
    root: 'ftp://igs.ign.fr/pub/igs/',
    files: {
      observations: ['data/{YYYY}/{DDD}/{file}'],
      navigation: ['IGS', 'IGN'].map((by) => merged(`data/{YYYY}/{DDD}/BRDC00${by}_R_${START}_MN.rnx.gz`)),
      'gps-navigation': bothEndings('data/{YYYY}/{DDD}/brdc{DDD}0.{YY}n'),
      sp3: [since('2017-01-01', `products/mgex/{WWWW}/COD0MGXFIN_${START}_05M_ORB.SP3.gz`)],
    },
  },
  euref: {
    root: 'https://epncb.oma.be/ftp/',
    names: [...USUAL_NAMES.slice(0, 2), '{SSSS}{DDD}0.{YY}D.gz', '{SSSS}{DDD}0.{YY}D.Z'],
    files: {
      observations: ['obs/{YYYY}/{DDD}/{file}'],
      navigation: [merged(`obs/BRDC/{YYYY}/BRDC00GOP_R_${START}_MN.rnx.gz`)],
    },
  },
  sopac: {
    root: 'ftp://garner.ucsd.edu/pub/',
    files: {
      observations: ['rinex/{YYYY}/{DDD}/{file}'],
      'gps-navigation': ['rinex/{YYYY}/{DDD}/auto{DDD}0.{YY}n.Z'],
      sp3: igsOrbits('products'),
    },
  },
  noaa: {
    root: 'https://noaa-cors-pds.s3.amazonaws.com/',
    names: ['{ssss}{DDD}0.{YY}d.gz', '{ssss}{DDD}0.{YY}o.gz'],
    files: {
      observations: [{ path: 'rinex/{YYYY}/{DDD}/{ssss}/{file}', list: 'rinex/{YYYY}/{DDD}/{YYYY}.{DDD}.files.list' }],
      'gps-navigation': ['rinex/{YYYY}/{DDD}/brdc{DDD}0.{YY}n.gz'],
      'glonass-navigation': ['rinex/{YYYY}/{DDD}/brdc{DDD}0.{YY}g.gz'],
    },
  },
  ga: {
    root: 'https://data.gnss.ga.gov.au/',
    names: [],
    files: { observations: [{ path: '{file}', list: GA_QUERY }] },
  },

  gfz: {
    root: 'https://kp.gfz.de/app/files/',
    files: {
      kp: [changing('Kp_ap_Ap_SN_F107_since_1932.txt', 24, { finalAfterDays: 90 })],
      'kp-nowcast': [changing('Kp_ap_Ap_SN_F107_nowcast.txt', 3, { withinDays: 3 })],
    },
  },
  celestrak: {
    root: 'https://celestrak.org/SpaceData/',
    files: { kp: ['SW-All.txt', 'SW-All.csv'].map((name) => changing(name, 3, { finalAfterDays: 90 })) },
  },
  kyoto: {
    root: 'https://wdc.kugi.kyoto-u.ac.jp/',
    files: {
      dst: [
        `dst_final/${KYOTO_MONTH}`,
        changing(`dst_provisional/${KYOTO_MONTH}`, 7 * 24),
        changing(`dst_realtime/${KYOTO_MONTH}`, 3),
      ],
    },
  },
  omni: {
    root: 'https://spdf.gsfc.nasa.gov/pub/data/omni/',
    files: { omni: [changing('low_res_omni/omni2_{YYYY}.dat', 24, { finalAfterDays: 730 })] },
  },
  ncei: {
    root: 'https://www.ngdc.noaa.gov/stp/space-weather/',
    files: {
      'daily-events': [changing(`swpc-products/daily_reports/solar_event_reports/{YYYY}/{MM}/${EVENTS}`, 3, EDITED)],
      'yearly-flares': [
        before('2017-06-29', 'solar-data/solar-features/solar-flares/x-rays/goes/xrs/goes-xrs-report_{YYYY}.txt'),
      ],
    },
  },
  'ncei-goes': {
    root: 'https://data.ngdc.noaa.gov/platforms/solar-space-observing-satellites/goes/',
    files: {
      'yearly-flares': [
        changing('multi/l2/data/xrsf-l2-flrpt_science/csv/sci_xrsf-l2-flrpt_geo_y{YYYY}_v*.csv', 24, {
          from: '1995-01-01',
          finalAfterDays: 60,
        }),
      ],
    },
  },
  'swpc-ftp': {
    root: 'ftp://ftp.swpc.noaa.gov/pub/',
    files: { 'daily-events': [changing(`indices/events/${EVENTS}`, 3, { ...EDITED, from: '2015-06-29' })] },
  },
  swpc: {
    root: 'https://services.swpc.noaa.gov/',
    files: {
      'kp-nowcast': [changing('products/noaa-planetary-k-index.json', 1, { withinDays: 3 })],
      xrays: [changing('json/goes/primary/xrays-7-day.json', 1, { withinDays: 6 })],
    },
  },
  iaga: { root: 'https://www.ngdc.noaa.gov/IAGA/vmod/coeffs/', files: { igrf: ['igrf14coeffs.txt'] } },
  igs: {
    root: 'https://files.igs.org/pub/station/general/',
    files: {
      satellites: [changing('igs_satellite_metadata.snx', 14 * 24, { finalAfterDays: 60 })],
      stations: [changing('IGSNetwork.csv', 30 * 24, { finalAfterDays: 60 })],
    },
  },
};
