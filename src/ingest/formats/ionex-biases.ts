/** The differential code biases in an IONEX header's auxiliary blocks. */
import { expected, type Warnings } from '../../base/problems.js';
import type { Bias } from '../../gnss/bias.js';
import { isSystemLetter, satelliteName } from '../../gnss/systems.js';
import type { Lines } from './lines.js';
import { numbers } from './product-lines.js';

export type IonexBias = Omit<Bias, 'agency' | 'startGpsS' | 'endGpsS'>;

type Pair = [first: string, second: string];

/** CODE's comments: `Reference observables for GPS    : C1W-C2W` and `… for ZIMM 14001M004 (G): C1C-C2W`. */
const REFERENCE = /^Reference observables for (\w+)[^:(]*(?:\((\w)\))? *: *(C\d\w)-(C\d\w)/;
const SYSTEM_OF_NAME: Partial<Record<string, string>> = {
  GPS: 'G',
  GLONASS: 'R',
  GALILEO: 'E',
  BEIDOU: 'C',
  QZSS: 'J',
};

export class IonexBiases {
  readonly list: IonexBias[] = [];
  /** The format defines P1 − P2; CAS names other pairs in the block's title. */
  private blockPair: Pair = ['P1', 'P2'];
  /** By system letter, or by that and the station. */
  private readonly namedPairs = new Map<string, Pair>();

  constructor(private readonly warnings: Warnings) {}

  /** Takes any header line. */
  read(lines: Lines, label: string): void {
    if (label === 'START OF AUX DATA') {
      const named = /\b([PC]\d\w?)-([PC]\d\w?)\b/.exec(lines.text(0, 60));
      this.blockPair = named ? [named[1], named[2]] : ['P1', 'P2'];
      this.namedPairs.clear();
    } else if (label === 'COMMENT') {
      const [, name, system, first, second] = REFERENCE.exec(lines.text(0, 60)) ?? [];
      const key = system ? system + name.toUpperCase() : SYSTEM_OF_NAME[name?.toUpperCase()];
      if (key) this.namedPairs.set(key, [first, second]);
    } else if (label === 'PRN / BIAS / RMS' || label === 'STATION / BIAS / RMS') {
      this.readBias(lines, label.startsWith('STATION'));
    }
  }

  private readBias(lines: Lines, isStation: boolean): void {
    const system = lines.text(3, 1) || 'G';
    const number = lines.integer(4, 2);
    const station = isStation ? lines.text(6, 4).toUpperCase() : undefined;
    const estimate = isStation ? numbers(lines, 26, 34) : numbers(lines, 6, 54);
    const isNamed = isStation ? station !== '' : number > 0;
    if (!isSystemLetter(system) || !isNamed || estimate.length !== 2 || estimate.some(Number.isNaN)) {
      this.warnings.add(`${expected('a name, a bias and an RMS', lines.text(0, 60))}; line skipped`, lines.number);
      return;
    }
    const satellite = isStation ? undefined : satelliteName(system, number);
    const [observable1, observable2] = this.namedPairs.get(system + (station ?? '')) ?? this.blockPair;
    const [value, sigma] = estimate;
    this.list.push({ kind: 'DSB', system, satellite, station, observable1, observable2, value, sigma, unit: 'ns' });
  }
}
