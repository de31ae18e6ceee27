/** Adaptive Gauss-Kronrod quadrature (G7, K15), as NeQuick G prescribes. */

/** The positive nodes, then the centre. */
const RULE: [node: number, kronrod: number, gauss: number][] = [
  [0.9914553711208126, 0.022935322010529224, 0],
  [0.9491079123427585, 0.06309209262997856, 0.1294849661688697],
  [0.8648644233597691, 0.10479001032225019, 0],
  [0.7415311855993945, 0.14065325971552592, 0.27970539148927664],
  [0.5860872354676911, 0.1690047266392679, 0],
  [0.4058451513773972, 0.19035057806478542, 0.3818300505051189],
  [0.20778495500789848, 0.20443294007529889, 0],
  [0, 0.20948214108472782, 0.4179591836734694],
];

const DEEPEST = 50;

/** Halves the range until the two rules agree within `tolerance`, relative or absolute. */
export function integrate(f: (x: number) => number, from: number, to: number, tolerance: number, depth = 0): number {
  const [middle, half] = [(from + to) / 2, (to - from) / 2];
  let [fine, coarse] = [0, 0];
  for (const [node, kronrod, gauss] of RULE) {
    const value = node === 0 ? f(middle) : f(middle - half * node) + f(middle + half * node);
    fine += half * kronrod * value;
    coarse += half * gauss * value;
  }
  const isRough = Math.abs(fine - coarse) > tolerance * Math.max(1, Math.abs(fine));
  if (!isRough || depth === DEEPEST) return fine;
  return integrate(f, from, middle, tolerance, depth + 1) + integrate(f, middle, to, tolerance, depth + 1);
}
