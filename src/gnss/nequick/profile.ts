/** NeQuick G's electron density over one place: three Epstein layers, and a topside. Densities are in 10¹¹ m⁻³. */

export interface Peaks {
  foEMhz: number;
  foF2Mhz: number;
  m3000: number;
}

const HME_KM = 120;
const E_BOTTOM_KM = 5;
/** Below this height the layers give way to a Chapman tail. */
const BASE_KM = 100;

/** Goes smoothly from `below` to `above` as `x` passes zero. */
export function join(above: number, below: number, steepness: number, x: number): number {
  const weight = Math.exp(Math.max(-80, Math.min(80, steepness * x)));
  return (above * weight + below) / (weight + 1);
}

function epstein(x: number): number {
  const decay = Math.exp(-Math.abs(x));
  return decay / (1 + decay) ** 2;
}

const densityOf = (megahertz: number): number => 0.124 * megahertz ** 2;

/** The smoothed form, which the validation vectors were made with, of foF1 = 1.4 foE by day. */
function foF1Mhz({ foEMhz, foF2Mhz }: Peaks): number {
  const byDay = join(1.4 * foEMhz, 0, 1000, foEMhz - 2);
  const overE = join(0, byDay, 1000, foEMhz - byDay);
  return join(overE, 0.85 * overE, 60, 0.85 * foF2Mhz - overE);
}

/** Dudeney's formula. */
function peakHeightKm({ foEMhz, foF2Mhz, m3000 }: Peaks): number {
  const ratio = foF2Mhz / foEMhz;
  const correction = 0.253 / (join(ratio, 1.75, 20, ratio - 1.75) - 1.215) - 0.012;
  const factor = m3000 * Math.sqrt((0.0196 * m3000 ** 2 + 1) / (1.2967 * m3000 ** 2 - 1));
  return (1490 * factor) / (m3000 + correction) - 176;
}

export class Profile {
  readonly hmF2Km: number;
  private readonly nmF2: number;
  private readonly f2BottomKm: number;

  constructor(
    readonly peaks: Peaks,
    private readonly month: number,
    private readonly sunspots: number,
  ) {
    this.hmF2Km = peakHeightKm(peaks);
    this.nmF2 = densityOf(peaks.foF2Mhz);
    const steepest = 0.01 * Math.exp(-3.467 + 0.857 * Math.log(peaks.foF2Mhz ** 2) + 2.02 * Math.log(peaks.m3000));
    this.f2BottomKm = (0.385 * this.nmF2) / steepest;
  }

  densityPerM3(heightKm: number): number {
    return 1e11 * (heightKm > this.hmF2Km ? this.topside(heightKm) : this.bottomside(heightKm));
  }

  private topside(heightKm: number): number {
    const { hmF2Km, f2BottomKm, nmF2, month } = this;
    const raw =
      month >= 4 && month <= 9
        ? 6.705 - 0.014 * this.sunspots - 0.008 * hmF2Km
        : -7.77 + 0.097 * (hmF2Km / f2BottomKm) ** 2 + 0.153 * nmF2;
    const floored = join(raw, 2, 1, raw - 2);
    const thicknessKm = join(8, floored, 1, floored - 8) * f2BottomKm;
    const x = (thicknessKm - 150) / 100;
    const scaleKm = thicknessKm / ((0.041163 * x - 0.183981) * x + 1.424472);
    const aboveKm = heightKm - hmF2Km;
    const growth = (100 * 0.125 * aboveKm) / (100 * scaleKm + 0.125 * aboveKm);
    return 4 * nmF2 * epstein(aboveKm / (scaleKm * (1 + growth)));
  }

  /** Each layer's amplitude allows for what the others add at its peak. */
  private amplitudes(hmF1Km: number, f1BottomKm: number, eTopKm: number): [f1: number, e: number] {
    const foF1 = foF1Mhz(this.peaks);
    const [nmE, nmF1] = [densityOf(this.peaks.foEMhz), densityOf(foF1)];
    const f2At = (heightKm: number): number => 4 * this.nmF2 * epstein((heightKm - this.hmF2Km) / this.f2BottomKm);
    let f1 = 0;
    let e = 4 * (foF1 < 0.5 ? nmE - f2At(HME_KM) : nmE);
    for (let pass = 0; foF1 >= 0.5 && pass < 5; pass++) {
      f1 = 4 * (nmF1 - f2At(hmF1Km) - e * epstein((hmF1Km - HME_KM) / eTopKm));
      f1 = join(f1, 0.8 * nmF1, 1, f1 - 0.8 * nmF1);
      e = 4 * (nmE - f1 * epstein((HME_KM - hmF1Km) / f1BottomKm) - f2At(HME_KM));
    }
    return [f1, join(e, 0.05, 60, e - 0.005)];
  }

  private bottomside(heightKm: number): number {
    const { hmF2Km } = this;
    const hmF1Km = (hmF2Km + HME_KM) / 2;
    const f1BottomKm = 0.5 * (hmF1Km - HME_KM);
    const eTopKm = Math.max(f1BottomKm, 7);
    const [f1, e] = this.amplitudes(hmF1Km, f1BottomKm, eTopKm);
    const atKm = Math.max(heightKm, BASE_KM);
    // Fades the lower layers out near the F2 peak.
    const fading = Math.exp(10 / (1 + Math.abs(atKm - hmF2Km)));
    const layers = [
      [4 * this.nmF2, hmF2Km, this.f2BottomKm, 1],
      [f1, hmF1Km, heightKm > hmF1Km ? 0.3 * (hmF2Km - hmF1Km) : f1BottomKm, fading],
      [e, HME_KM, heightKm > HME_KM ? eTopKm : E_BOTTOM_KM, fading],
    ];
    let [density, slope] = [0, 0];
    for (const [amplitude, peakKm, thicknessKm, factor] of layers) {
      const x = (factor * (atKm - peakKm)) / thicknessKm;
      if (Math.abs(x) > 25) continue;
      density += amplitude * epstein(x);
      slope -= (amplitude * epstein(x) * Math.tanh(x / 2)) / thicknessKm;
    }
    if (heightKm >= BASE_KM) return density;
    const z = (heightKm - BASE_KM) / 10;
    return density * Math.exp(1 - (1 - (10 * slope) / density) * z - Math.exp(-z));
  }
}
