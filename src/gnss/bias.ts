/** A signal bias of a satellite, of a station, or of a station towards one satellite. */
export interface Bias {
  agency: string;
  /** Differential (`observable1` minus `observable2`), observable-specific, or inter-system. */
  kind: 'DSB' | 'OSB' | 'ISB';
  /** RINEX letter. */
  system: string;
  satellite: string | undefined;
  /** Four characters, upper case. */
  station: string | undefined;
  /** As the file names it: `C1W`, or `P1` in files that do not tell the tracking mode. */
  observable1: string;
  observable2: string | undefined;
  /** NaN if the file does not say. */
  startGpsS: number;
  endGpsS: number;
  value: number;
  /** NaN if the file does not say. */
  sigma: number;
  unit: 'ns' | 'cyc';
}
