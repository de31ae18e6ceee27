const TWO_TO_32 = 2 ** 32;

/** Reproducible draws from Doty-Humphrey's sfc32 generator. Not for secrets. */
export class Random {
  private a = 0x243f6a88;
  private b = 0x13198a2e;
  private c = 0x03707344;
  private counter = 0;
  private spareNormal = NaN;

  /** Seeds that differ at all give unrelated streams, so a name such as `7/SM01/noise` makes a sub-stream. */
  constructor(seed: number | string) {
    const text = String(seed);
    for (let i = 0; i < text.length; i++) {
      this.a ^= Math.imul(text.charCodeAt(i), 0x9e3779b1);
      this.next();
      this.next();
    }
    for (let i = 0; i < 15; i++) this.next();
  }

  private next(): number {
    this.counter = (this.counter + 1) | 0;
    const result = (this.a + this.b + this.counter) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0;
    return result;
  }

  /** In [0, 1). */
  uniform(): number {
    return (this.next() >>> 0) / TWO_TO_32;
  }

  /** In [low, high). */
  between(low: number, high: number): number {
    return low + (high - low) * this.uniform();
  }

  /** A whole number from 0 to `count` − 1. */
  integer(count: number): number {
    return Math.floor(count * this.uniform());
  }

  /** Mean 0, standard deviation 1 (Marsaglia's polar method, which gives two at a time). */
  normal(): number {
    const spare = this.spareNormal;
    if (!Number.isNaN(spare)) {
      this.spareNormal = NaN;
      return spare;
    }
    for (;;) {
      const x = this.next() * (2 / TWO_TO_32);
      const y = this.next() * (2 / TWO_TO_32);
      const squared = x * x + y * y;
      if (squared >= 1 || squared === 0) continue;
      const scale = Math.sqrt((-2 * Math.log(squared)) / squared);
      this.spareNormal = y * scale;
      return x * scale;
    }
  }
}
