import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { mappingFactor, piercePoint } from '../../../src/gnss/pierce.js';
import { cutArcs, Mark } from '../../../src/gnss/tec/arcs.js';
import { estimateTec } from '../../../src/gnss/tec/estimate.js';
import { carpenterAnderson, Plasmasphere } from '../../../src/gnss/tec/plasmasphere.js';
import { RECIPES } from '../../../src/gnss/tec/recipes.js';
import { chooseSignals } from '../../../src/gnss/tec/signal-choice.js';
import { TecMaps } from '../../../src/analytics/tec/maps.js';

const hours = (count) => Array.from({ length: count }, (_, hour) => hour * 3600);
const offsetOf = (number) => 7 * number - 60;

/** Five-hour passes, three in two hours, through a thin shell that holds `vertical(north°, east°, hours)`. */
function shellArcs(station, vertical, { single = false, driftPerHour = 0, untilS = 12 * 3600 } = {}) {
  return Array.from({ length: 24 }, (_, number) => {
    const startS = (number - 6) * 2400;
    const gpsS = Float64Array.from({ length: 300 }, (_, i) => startS + 60 * i).filter((t) => t >= 0 && t <= untilS);
    const elevationDeg = gpsS.map(
      (t) => 10 + (30 + ((number * 17) % 50)) * Math.sin((Math.PI * (t - startS)) / 18_000),
    );
    const azimuthDeg = gpsS.map((t) => (number * 137 + (t - startS) / 120) % 360);
    const slant = gpsS.map((t, i) => {
      const pierce = piercePoint(station, azimuthDeg[i], elevationDeg[i], 506.7);
      const eastDeg = ((pierce.longitudeDeg - station.longitudeDeg + 540) % 360) - 180;
      const tecu = vertical(pierce.latitudeDeg - station.latitudeDeg, eastDeg, t / 3600);
      return mappingFactor(elevationDeg[i], 506.7, 0.9782) * tecu;
    });
    return {
      ...{ satellite: `G${number + 10}`, signals: 'C1C-C2W', gpsS, azimuthDeg, elevationDeg },
      relativeTecu: slant.map((tecu, i) => tecu + 1000 * number + (driftPerHour * gpsS[i]) / 3600),
      codeTecu: single ? undefined : slant.map((tecu, i) => tecu + offsetOf(number) + (i === 40 ? 500 : 0)),
    };
  }).filter(({ gpsS }) => gpsS.length > 10);
}

const station = { latitudeDeg: 40, longitudeDeg: 179 };
const quadratic = (n, e, t) => 20 - 0.4 * n + 0.01 * n * n + 0.2 * e - 0.002 * e * e + 2 * t - 0.1 * t * t;
const shellOnly = { ...RECIPES.default, plasmasphere: undefined, sunFixed: false };

describe('on a thin shell, across the date line', () => {
  it.each([
    ['tayabstec', RECIPES.tayabstec, 0.001],
    ['turbotec', RECIPES.turbotec, 0.001],
    ['the default in degrees', { ...shellOnly, distances: false }, 0.01],
  ])('%s finds TEC, its derivatives and the biases despite code outliers', (_, recipe, share) => {
    const { verticals, biases } = estimateTec({
      station,
      arcs: shellArcs(station, quadratic),
      timesGpsS: hours(12),
      recipe,
    });
    const truth = {
      tecu: 28.4,
      dLatitude: -0.4,
      dLatitude2: 0.02,
      dLongitude: 0.2,
      dLongitude2: -0.004,
      dHour: 0.8,
      dHour2: -0.2,
    };
    for (const [name, value] of Object.entries(truth))
      expect(Math.abs(verticals[6][name] / value - 1), name).toBeLessThan(share);
    expect(Math.abs(biases.find(({ satellite }) => satellite === 'G20').offsetTecu - offsetOf(10))).toBeLessThan(
      10 * share,
    );
  });

  it('turns derivatives in distance into derivatives in degrees', () => {
    const arcs = shellArcs(station, quadratic);
    const noon = estimateTec({ station, arcs, timesGpsS: hours(12), recipe: shellOnly }).verticals[6];
    expect(noon.tecu).toBeCloseTo(28.4, 1);
    expect(noon.dLongitude).toBeCloseTo(0.2, 2);
    // A quadratic in degrees has cubic terms in distance. Without the parallel's bend this would be 0.0035 higher.
    expect(Math.abs(noon.dLongitude2 + 0.004)).toBeLessThan(0.0015);
  });

  it('fits a clock drift on one frequency', () => {
    const arcs = shellArcs(station, quadratic, { single: true, driftPerHour: 30 });
    const solution = estimateTec({ station, arcs, timesGpsS: hours(12), recipe: RECIPES.turbotec, clockDrift: true });
    expect(solution.driftTecuPerHour).toBeCloseTo(30, 2);
    expect(solution.verticals[6].tecu).toBeCloseTo(28.4, 2);
    expect(solution.biases).toEqual([]);
  });

  it('keeps bounded methods at 0.5 TECU where plain least squares goes negative', () => {
    const arcs = shellArcs(station, (n, e, t) => 0.2 * (t - 6) ** 2 - 2);
    const solve = (recipe) => estimateTec({ station, arcs, timesGpsS: hours(12), recipe });
    expect(solve(RECIPES.tayabstec).verticals[6].tecu).toBeCloseTo(-2, 2);
    for (const { verticals, calibrate } of [solve(RECIPES.turbotec), solve(RECIPES.default)]) {
      expect(Math.min(...verticals.map(({ tecu }) => tecu))).toBeGreaterThanOrEqual(0.5);
      expect(Math.min(...calibrate().map(({ slantTecu }) => Math.min(...slantTecu)))).toBeGreaterThan(0.499);
    }
  });

  it('works at the pole', () => {
    const pole = { latitudeDeg: -90, longitudeDeg: 0 };
    const { verticals } = estimateTec({
      station: pole,
      arcs: shellArcs(pole, (n) => 10 + 0.005 * n * n),
      timesGpsS: hours(12),
      recipe: shellOnly,
    });
    expect(verticals[6].tecu).toBeCloseTo(10, 0);
  });

  it('gives the newest minute from 15 minutes of data with prior biases, and nothing without', () => {
    const { biases } = estimateTec({ station, arcs: shellArcs(station, quadratic), timesGpsS: [], recipe: shellOnly });
    const live = { station, arcs: shellArcs(station, quadratic, { untilS: 900 }), timesGpsS: [900], recipe: shellOnly };
    expect(estimateTec(live).verticals).toEqual([]);
    expect(estimateTec({ ...live, priorBiases: biases }).verticals[0].tecu).toBeCloseTo(quadratic(0, 0, 0.25), 0);
  });
});

describe('arcs', () => {
  const gpsS = Float64Array.from({ length: 200 }, (_, i) => 30 * i);
  const carrier = (frequencyHz, slipCycles, codeErrorM = () => 0) => {
    const delayM = (t) => (40.308e16 * (20 + t / 600)) / frequencyHz ** 2;
    return {
      frequencyHz,
      codeM: gpsS.map((t) => 2e7 + 100 * t + delayM(t) + codeErrorM(t)),
      phaseCycles: gpsS.map(
        (t) => ((2e7 + 100 * t - delayM(t)) * frequencyHz) / 299_792_458 + (t >= 3000 ? slipCycles : 0),
      ),
    };
  };
  const cut = (carriers, mark = 0, satellite = 'G01') => {
    const marks = Uint8Array.from(gpsS, (t) => (t === 3000 ? mark : 0));
    return cutArcs({
      satellite,
      signals: '',
      gpsS,
      azimuthDeg: gpsS,
      elevationDeg: gpsS,
      carriers,
      marks,
      longestGapS: 195,
    });
  };

  it('end at a flag only if the phase steps there', () => {
    const [whole, ...rest] = cut([carrier(1575.42e6, 0), carrier(1227.6e6, 0)], Mark.Flagged);
    expect(rest).toEqual([]);
    expect(whole.codeTecu[20]).toBeCloseTo(21, 4);
    expect(whole.relativeTecu[20]).toBeCloseTo(21, 4);
    expect(cut([carrier(1575.42e6, 1), carrier(1227.6e6, 1)], Mark.Flagged).map((arc) => arc.gpsS[0])).toEqual([
      0, 3000,
    ]);
  });

  it('on one frequency go on through a clock step and a code spike, and end at a slip', () => {
    const random = new Random('code');
    const errorM = (t) => random.between(-0.2, 0.2) + (t >= 1500 ? 299_792.458 : 0) + (t === 600 ? 30 : 0);
    const arcs = cut([carrier(1575.42e6, 20, errorM)]);
    expect(arcs.map((arc) => arc.gpsS[0])).toEqual([0, 3000]);
    expect(Math.abs(arcs[0].relativeTecu.at(-1) - 24.95)).toBeLessThan(0.7);
  });

  it('on one frequency leave out a GLONASS satellite whose channel is wrong', () => {
    expect(cut([carrier(1602e6, 0)], 0, 'R01')).toHaveLength(1);
    expect(cut([{ ...carrier(1602e6, 0), frequencyHz: 1603.125e6 }], 0, 'R01')).toEqual([]);
  });
});

it("pairs RINEX 2's L1 with P1 where there is no C1", () => {
  const signal = (signal, frequencyHz, codes, phases) => ({ satellite: 'G01', signal, frequencyHz, codes, phases });
  const signals = [signal('2W', 1227.6e6, 90, 90), signal('1C', 1575.42e6, 0, 99), signal('1W', 1575.42e6, 99, 0)];
  expect(chooseSignals(signals, 'dual').map(({ phase, code }) => phase.signal + code.signal)).toEqual(['1C1W', '2W2W']);
  expect(chooseSignals(signals.slice(1), 'dual')).toEqual([]);
});

it('integrates the plasmasphere over the magnetic equator as by hand', () => {
  // 10^3.9043 × (10^(−0.3145 × 1.157) − 10^(−0.3145 × 4.171)) / (0.3145 ln 10) cm⁻³ × 6,371 km
  expect(new Plasmasphere({ latitudeDeg: -9.7, longitudeDeg: -72.6 }, carpenterAnderson).verticalTecu).toBeCloseTo(
    2.71,
    1,
  );
  expect(new Plasmasphere({ latitudeDeg: 80, longitudeDeg: -70 }, carpenterAnderson).verticalTecu).toBe(0);
});

it('turns maps with the Sun between their times', () => {
  const longitudesDeg = Array.from({ length: 25 }, (_, i) => 15 * i - 180);
  const maps = new TecMaps({ source: '', agency: '', timesUtcS: [0, 7200], latitudesDeg: [0, 10], longitudesDeg });
  maps.tecu.fill(0);
  // A peak that is at 165° W and two hours later at 165° E passes the date line at full height.
  maps.tecu[maps.cell(0, 0, 1)] = maps.tecu[maps.cell(1, 0, 23)] = 40;
  expect(maps.at({ latitudeDeg: 2.5, longitudeDeg: 180 }, 3600)).toBeCloseTo(30, 9);
  expect(maps.at({ latitudeDeg: 2.5, longitudeDeg: 180 }, 9000)).toBeNaN();
  expect(maps.at({ latitudeDeg: 11, longitudeDeg: 180 }, 3600)).toBeNaN();
});
