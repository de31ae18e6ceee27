/** IONEX 1.0 and 1.1: two-dimensional maps of vertical TEC. */
import { expected, FormatError, type Warnings } from '../../base/problems.js';
import type { Bias } from '../../gnss/bias.js';
import type { Ionex } from '../../gnss/tec/ionex.js';
import { formatTime, SECONDS_PER_DAY } from '../../gnss/time.js';
import { IONEX_FIRST_LINE, readEpochUtcS, readExponent, readIonexHeader, type IonexHeader } from './ionex-header.js';
import type { Lines } from './lines.js';
import { nothingUsable, openLines } from './product-lines.js';

const VALUE_WIDTH = 5;
const VALUES_PER_LINE = 16;
const MISSING = 9999;
const MAP_START = /^START OF (TEC|RMS|HEIGHT) MAP$/;

interface Grid {
  utcS: number;
  heightKm: number;
  valuesTecu: Float64Array;
}

/** Reads the maps of one file. A FormatError concerns the current map, and leaves the cursor on the line at fault. */
class GridReader {
  /** An EXPONENT record holds until the next one, across maps. */
  private exponent: number;

  constructor(
    private readonly lines: Lines,
    private readonly header: IonexHeader,
  ) {
    this.exponent = header.exponent;
  }

  noteExponent(): void {
    if (this.lines.label() === 'EXPONENT') this.exponent = readExponent(this.lines);
  }

  /** Starts on the START line and stops on the END line. */
  read(kind: string): Grid {
    const { lines } = this;
    const { latitudesDeg, longitudesDeg } = this.header;
    this.advanceTo('EPOCH OF CURRENT MAP');
    const utcS = readEpochUtcS(lines);
    if (Number.isNaN(utcS)) throw new FormatError(expected('a date and time', lines.text(0, 60)));
    // A damaged header must not claim more memory than the file could fill.
    const valuesTecu = new Float64Array(Math.min(latitudesDeg.length * longitudesDeg.length, lines.bytes.length));
    let heightKm = NaN;
    for (const [row, latitudeDeg] of latitudesDeg.entries()) {
      this.advanceTo('LAT/LON1/LON2/DLON/H');
      const wanted = [latitudeDeg, longitudesDeg[0], longitudesDeg[longitudesDeg.length - 1]];
      if (!wanted.every((degrees, index) => Math.abs(lines.float(2 + 6 * index, 6) - degrees) < 0.051)) {
        throw new FormatError(
          expected(`latitude ${wanted[0]}, longitudes ${wanted[1]} to ${wanted[2]}`, lines.text(0, 60)),
        );
      }
      if (row === 0) heightKm = lines.float(26, 6);
      if (Number.isNaN(heightKm)) throw new FormatError(expected('a height', lines.text(26, 6)));
      this.readRow(valuesTecu.subarray(row * longitudesDeg.length, (row + 1) * longitudesDeg.length));
    }
    this.advanceTo(`END OF ${kind} MAP`);
    return { utcS, heightKm, valuesTecu };
  }

  private advanceTo(label: string): void {
    const { lines } = this;
    while (lines.next()) {
      const found = lines.label();
      if (found === label) return;
      if (found === 'EXPONENT') this.noteExponent();
      else if (found !== 'COMMENT' && lines.length > 0) throw new FormatError(expected(label, lines.text()));
    }
    throw new FormatError(`expected ${label}, found the end of the file`);
  }

  private readRow(rowTecu: Float64Array): void {
    const { lines, exponent } = this;
    if (Number.isNaN(exponent)) throw new FormatError('expected an exponent in force, found an unreadable EXPONENT');
    // Dividing gives the double nearest to the decimal; multiplying by 0.1 does not.
    const divisor = 10 ** Math.max(-exponent, 0);
    const factor = 10 ** Math.max(exponent, 0);
    for (let done = 0; done < rowTecu.length; done += VALUES_PER_LINE) {
      if (!lines.next()) throw new FormatError('expected more values, found the end of the file');
      const count = Math.min(VALUES_PER_LINE, rowTecu.length - done);
      for (let field = 0; field < count; field++) {
        const value = lines.integer(field * VALUE_WIDTH, VALUE_WIDTH);
        if (Number.isNaN(value))
          throw new FormatError(expected('a whole number', lines.text(field * VALUE_WIDTH, VALUE_WIDTH)));
        rowTecu[done + field] = value === MISSING ? NaN : (value * factor) / divisor;
      }
      if (lines.length !== count * VALUE_WIDTH)
        throw new FormatError(expected(`${count} values of 5 columns`, lines.text()));
    }
  }
}

/** Biases are daily values, so they hold for the whole days that the maps fall in. */
function datedBiases({ biases, agency, firstUtcS, lastUtcS }: IonexHeader): Bias[] {
  const startGpsS = Math.floor(firstUtcS / SECONDS_PER_DAY) * SECONDS_PER_DAY;
  const endGpsS = Math.max(Math.ceil(lastUtcS / SECONDS_PER_DAY) * SECONDS_PER_DAY, startGpsS + SECONDS_PER_DAY);
  return biases.map((bias) => ({ ...bias, agency, startGpsS, endGpsS }));
}

/** Maps come in time order. One with a damaged line is skipped whole; height maps are passed over. */
export function readIonex(bytes: Uint8Array, warnings: Warnings): Ionex {
  const lines = openLines(bytes, IONEX_FIRST_LINE, warnings);
  const header = readIonexHeader(lines, warnings);
  const reader = new GridReader(lines, header);
  const grids = { TEC: new Map<number, Grid>(), RMS: new Map<number, Grid>() };

  let skipping = false;
  for (let more = lines.next(); more;) {
    const label = lines.label();
    const kind = MAP_START.exec(label)?.[1];
    const startLine = lines.number;
    if (kind === 'TEC' || kind === 'RMS') {
      try {
        const grid = reader.read(kind);
        if (grids[kind].has(grid.utcS)) throw new FormatError(expected('a new epoch', formatTime(grid.utcS)));
        grids[kind].set(grid.utcS, grid);
        skipping = false;
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        warnings.add(`${error.reason}; ${kind} map skipped`, lines.number);
        skipping = true;
        // The line at fault may itself start the next map.
        if (lines.number > startLine) continue;
      }
    } else if (kind === 'HEIGHT') skipping = true;
    else if (label === 'EXPONENT') reader.noteExponent();
    else if (!skipping && lines.length > 0 && label !== 'COMMENT' && lines.text() !== 'END OF FILE') {
      warnings.add(`${expected('the start of a map', lines.text())}; skipped up to the next one`, lines.number);
      skipping = true;
    }
    more = lines.next();
  }

  const { agency, latitudesDeg, longitudesDeg, mapCount } = header;
  if (!Number.isNaN(mapCount) && grids.TEC.size !== mapCount) {
    warnings.add(expected(`${mapCount} TEC maps as the header says`, String(grids.TEC.size)));
  }
  if (grids.TEC.size === 0) throw nothingUsable('TEC map', warnings);
  const maps = [...grids.TEC.values()].map(({ utcS, heightKm, valuesTecu }) => {
    return {
      utcS,
      heightKm,
      latitudesDeg,
      longitudesDeg,
      vtecTecu: valuesTecu,
      rmsTecu: grids.RMS.get(utcS)?.valuesTecu,
    };
  });
  return { agency, maps: maps.sort((a, b) => a.utcS - b.utcS), biases: datedBiases(header) };
}
