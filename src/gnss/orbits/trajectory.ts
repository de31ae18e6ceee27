/** Writes the Earth-fixed position at an instant, in metres, to `out[at..at + 3)`; hot loops allocate nothing. */
export type Trajectory = (gpsS: number, out: Float64Array, at: number) => void;
