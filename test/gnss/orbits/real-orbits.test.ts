import { beforeAll, expect, it } from 'vitest';
import { distanceM, Horizon } from '../../../src/gnss/geodesy.js';
import { MAX_AGE_S } from '../../../src/gnss/orbits/broadcast-orbit.js';
import { broadcastClockS, broadcastPositionM, isHealthy } from '../../../src/gnss/orbits/broadcast.js';
import { Orbits } from '../../../src/gnss/orbits/orbits.js';
import { solarZenithDeg } from '../../../src/gnss/sun.js';
import { readNavigation } from '../../../src/ingest/formats/navigation/read.js';
import { readSp3 } from '../../../src/ingest/formats/sp3.js';
import { corpus, describeCorpus, expectedRows } from '../../support/corpus.js';
import { readWith, timeS, unpacked } from '../../support/products.js';

const navigation = (path) => readWith(readNavigation, unpacked(corpus(path))).result;
const precise = (path) => new Orbits([], readWith(readSp3, unpacked(corpus(path))).result);

function worst(values) {
  const known = values.filter((value) => value !== undefined && !Number.isNaN(value));
  expect(known.length).toBeGreaterThan(0);
  return known.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

function errorM(ephemeris, truth, ageS = 0) {
  const trueM = truth.positionM(ephemeris.satellite, ephemeris.toeGpsS + ageS);
  return trueM && distanceM(trueM, broadcastPositionM(ephemeris, ephemeris.toeGpsS + ageS));
}

const clockErrorS = (one, truth) => broadcastClockS(one, one.toeGpsS) - truth.clockS(one.satellite, one.toeGpsS);

describeCorpus('the merged broadcast file of 2024-01-10', () => {
  const dayS = timeS('2024-01-10T00:00:00');
  let orbits;
  beforeAll(() => {
    orbits = new Orbits(navigation('days/2024-01-10/BRDC00IGS_R_20240100000_01D_MN.rnx.gz'), []);
  });

  it("gives RTKLIB's look angles at BELE within 0.02°", () => {
    const header = unpacked(corpus('days/2024-01-10/BELE00BRA_R_20240100000_01D_30S_MO.crx.gz')).toString(
      'latin1',
      0,
      8000,
    );
    const horizon = new Horizon(/^(.*)APPROX POSITION/m.exec(header)[1].trim().split(/ +/).map(Number));
    const rows = expectedRows('look-angles-BELE-2024-01-10.csv');
    expect(new Set(rows.map((row) => row.satellite[0]))).toEqual(new Set('GRECS'));
    const wrong = rows.filter((row) => {
      const gpsS = timeS(row.time);
      const { azimuthDeg, elevationDeg } = horizon.aim(...orbits.positionM(row.satellite, gpsS));
      const acrossDeg = (((azimuthDeg - row.azimuth + 540) % 360) - 180) * Math.cos((elevationDeg * Math.PI) / 180);
      const directionDeg = Math.hypot(acrossDeg, elevationDeg - row.elevation);
      return !(directionDeg < 0.02 && Math.abs(solarZenithDeg(horizon, gpsS) - row.solar_zenith) < 0.02);
    });
    // RTKLIB believes R26's records filed under R10, and so puts a satellite that BELE was tracking far below the horizon.
    expect(wrong.map((row) => `${row.satellite} ${row.time.slice(11, 16)}`)).toEqual([
      'R10 12:00',
      'R10 13:30',
      'R10 14:00',
    ]);
    for (const row of wrong) {
      expect(Number(row.elevation)).toBeLessThan(-20);
      expect(horizon.aim(...orbits.positionM('R10', timeS(row.time))).elevationDeg).toBeGreaterThan(0);
    }
  });

  it('has no satellite jump, though R10 and R26 share a channel and swap records', () => {
    for (const satellite of orbits.satellites()) {
      const samplesM = orbits.sample(satellite, dayS, 120, 721);
      const at = (index) => samplesM.subarray(3 * index, 3 * index + 3);
      expect(
        worst(Array.from({ length: 720 }, (_, index) => distanceM(at(index), at(index + 1)))),
        satellite,
      ).toBeLessThan(120 * 4000);
    }
    expect([orbits.health('R10', dayS + 13.25 * 3600), orbits.health('R26', dayS + 17 * 3600)]).toEqual([true, false]);
  });

  it('knows who is in service, and the GLONASS channels', () => {
    const healthy = ['G02', 'R01', 'E02', 'C01', 'C20', 'J02', 'J07', 'I02', 'S23', 'S31'];
    expect([...healthy, 'G01', 'E14', 'R25'].filter((satellite) => orbits.health(satellite, dayS + 43_200))).toEqual(
      healthy,
    );
    expect(['R01', 'R10', 'G02'].map((satellite) => orbits.glonassChannel(satellite, dayS))).toEqual([
      1,
      -7,
      undefined,
    ]);
  });
});

describeCorpus('broadcast against precise orbits', () => {
  let ephemerides, truth;
  beforeAll(() => {
    ephemerides = navigation('formats/nav/nav-solutions/ESBC00DNK_R_20201770000_01D_MN.rnx.gz').filter(isHealthy);
    truth = precise('formats/sp3/nav-solutions/Sta21114.sp3.gz');
  });

  // BeiDou's limits are set by its geostationary C05; the clocks include each system's offset from GPS time.
  it.each([
    ['G', 5, 10],
    ['E', 2, 10],
    ['R', 10, 30],
    ['J', 5, 10],
    ['C', 20, 150],
  ])('puts %s within %d m and %d ns when fresh, and within 0.01° at the age limit', (system, limitM, limitNs) => {
    const own = ephemerides.filter(({ satellite }) => satellite[0] === system);
    expect(worst(own.map((one) => errorM(one, truth, 600)))).toBeLessThan(limitM);
    expect(worst(own.map((one) => clockErrorS(one, truth)))).toBeLessThan(limitNs * 1e-9);
    const aged = own.flatMap((one) => [-1, 1].map((sign) => errorM(one, truth, sign * MAX_AGE_S[system])));
    expect(worst(aged)).toBeLessThan(3300);
  });

  it('agrees for RINEX 2', () => {
    const code = precise('days/2020-01-01/COD20863.EPH.Z');
    expect(
      worst(
        navigation('days/2020-01-01/brdc0010.20n')
          .filter(isHealthy)
          .map((one) => errorM(one, code)),
      ),
    ).toBeLessThan(10);
  });

  it('finds in the newer messages the orbits, clocks and health of the main ones', () => {
    const all = navigation('formats/nav/cssrlib-data/178a_rnx.nav');
    const main = new Orbits(
      all.filter(({ message }) => /^(LNAV|D1|D2|FDMA)$/.test(message)),
      [],
    );
    for (const kind of ['G CNAV', 'J CNAV', 'J CNV2', 'C CNV1', 'C CNV2', 'C CNV3', 'I L1NV']) {
      const own = all.filter(
        (one) => `${one.satellite[0]} ${one.message}` === kind && main.health(one.satellite, one.toeGpsS),
      );
      expect(worst(own.map((one) => errorM(one, main, 900))), kind).toBeLessThan(25);
      expect(worst(own.map((one) => clockErrorS(one, main))), kind).toBeLessThan(1e-8);
      expect(own.every(isHealthy), kind).toBe(true);
    }
    // This file's later CDMA records repeat an older state vector.
    const cdma = all.find(({ satellite, message }) => satellite === 'R11' && message === 'L3OC');
    expect(errorM(cdma, main, 900)).toBeLessThan(10);
  });
});
