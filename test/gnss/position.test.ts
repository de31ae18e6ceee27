import { describe, expect, it } from 'vitest';
import { distanceM, Horizon, toEcefM } from '../../src/gnss/geodesy.js';
import { Orbits } from '../../src/gnss/orbits/orbits.js';
import { solvePosition } from '../../src/gnss/position.js';
import { readNavigation } from '../../src/ingest/formats/navigation/read.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { circularEphemeris, circularPositionM, ROTATION_RAD_S, START_S } from '../support/orbits.js';
import { readWith, timeS, unpacked } from '../support/products.js';

const LIGHT_M_S = 299_792_458;

/** Half are called QZSS, to give the receiver a second clock. */
const SKY = Array.from({ length: 48 }, (_, index) => ({
  satellite: (index < 24 ? 'G' : 'J') + String((index % 24) + 1).padStart(2, '0'),
  phase: (index * 2.4) % (2 * Math.PI),
  omega0: index % 6,
  clockBiasS: (index - 20) * 2e-5,
}));
const orbits = new Orbits(
  SKY.map((one) => circularEphemeris(3, one)),
  [],
);

function simulate(stationM) {
  const horizon = new Horizon(stationM);
  return Array.from({ length: 12 }, (_, index) => {
    const receivedS = START_S + index * 1800;
    const receiverClockS = 1e-3 * Math.sin(index);
    const ranges = SKY.flatMap(({ satellite, phase, omega0, clockBiasS }) => {
      let [flightS, satelliteM] = [0, undefined];
      for (let pass = 0; pass < 4; pass++) {
        satelliteM = circularPositionM(receivedS - flightS, phase, omega0 - ROTATION_RAD_S * flightS);
        flightS = distanceM(satelliteM, stationM) / LIGHT_M_S;
      }
      const { elevationDeg } = horizon.aim(...satelliteM);
      const delaysM = 2.4 / Math.sin((elevationDeg * Math.PI) / 180) + (satellite[0] === 'J' ? 400 : 0);
      return elevationDeg < 10
        ? []
        : [{ satellite, pseudorangeM: (flightS + receiverClockS - clockBiasS) * LIGHT_M_S + delaysM }];
    });
    return { gpsS: receivedS + receiverClockS, ranges };
  });
}

const altered = (epochs, alter) => epochs.map(({ gpsS, ranges }) => ({ gpsS, ranges: alter(ranges) }));

describe('solvePosition', () => {
  const stationM = toEcefM({ latitudeDeg: 52, longitudeDeg: 104, heightM: 0 });
  const epochs = simulate(stationM);

  it.each([
    [52, 104],
    [0, 180],
    [-90, 0],
  ])('recovers a simulated station at %d°, %d°', (latitudeDeg, longitudeDeg) => {
    const trueM = toEcefM({ latitudeDeg, longitudeDeg, heightM: 0 });
    const solved = solvePosition(simulate(trueM), orbits);
    expect(solved.epochs).toBe(12);
    expect(distanceM(solved.positionM, trueM)).toBeLessThan(0.5);
  });

  it('rejects wrong ranges in every epoch', () => {
    const errorsM = [299_792, 0, 0, -2000];
    const spoil = (ranges) =>
      ranges.map((one, index) => ({ ...one, pseudorangeM: one.pseudorangeM + (errorsM[index] ?? 0) }));
    expect(distanceM(solvePosition(altered(epochs, spoil), orbits).positionM, stationM)).toBeLessThan(0.5);
  });

  it('gives nothing where the data support nothing', () => {
    expect(solvePosition([], orbits)).toBeUndefined();
    expect(solvePosition(epochs, new Orbits([], []))).toBeUndefined();
    expect(
      solvePosition(
        altered(epochs, (ranges) => ranges.slice(0, 4)),
        orbits,
      ),
    ).toBeUndefined();
    expect(
      solvePosition(
        epochs.map((epoch) => ({ ...epoch, gpsS: epoch.gpsS + 18 })),
        orbits,
      ),
    ).toBeUndefined();
    const elsewhere = simulate(toEcefM({ latitudeDeg: 52.1, longitudeDeg: 104, heightM: 0 }));
    expect(solvePosition([...epochs, ...elsewhere], orbits)).toBeUndefined();
  });
});

describeCorpus('solvePosition on a real station', () => {
  it("finds the header's position from L1 ranges of four systems", () => {
    const folder = 'days/2025-01-01';
    const text = unpacked(corpus(`${folder}/ROSR01TUW_R_20250011600_15M_05S_AA.rnx.gz`)).toString('latin1');
    const headerM = /^(.*)APPROX POSITION/m.exec(text)[1].trim().split(/ +/).map(Number);
    const epochs = text
      .split('\n> ')
      .filter((_, index) => index % 4 === 1)
      .map((block) => {
        const [head, ...lines] = block.split('\n');
        // Each system's second observable is its L1 range.
        const ranges = lines.map((line) => ({ satellite: line.slice(0, 3), pseudorangeM: Number(line.slice(19, 33)) }));
        return { gpsS: timeS(`2025-01-01T16:${head.slice(14, 16)}:00`) + Number(head.slice(16, 27)), ranges };
      });
    const ephemerides = ['p00', 'p15', 'p30', 'p45', 'q00'].flatMap(
      (piece) => readWith(readNavigation, unpacked(corpus(`${folder}/rref001${piece}.25p`))).result,
    );
    const solved = solvePosition(epochs, new Orbits(ephemerides, []));
    expect(solved.epochs).toBe(epochs.length);
    expect(distanceM(solved.positionM, headerM)).toBeLessThan(15);
  });
});
