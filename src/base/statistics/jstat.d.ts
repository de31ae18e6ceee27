declare module 'jstat' {
  const jStat: {
    beta: { inv(probability: number, a: number, b: number): number; cdf(x: number, a: number, b: number): number };
    normal: Record<'cdf' | 'inv', (x: number, mean: number, deviation: number) => number>;
    studentt: { inv(probability: number, degrees: number): number; cdf(x: number, degrees: number): number };
  };
  export default jStat;
}
