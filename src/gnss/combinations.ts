/** Combinations of two carriers, `a` and `b`. Phases are in cycles and codes in metres, as RINEX gives them. */
import { SPEED_OF_LIGHT_M_S } from './signals.js';

/** Metres of code delay for one TECU at 1 Hz: the delay is this × TEC / f². */
export const DELAY_M_HZ2_PER_TECU = 40.308e16;

/** Between L1 and any lower band the ratio is over 1.2; among the lower bands it is under 1.1. */
export const WIDE_FREQUENCY_RATIO = 1.15;

/** Carriers far enough apart to measure the ionosphere well. */
export function areFarApart(aHz: number, bHz: number): boolean {
  return Math.max(aHz / bHz, bHz / aHz) > WIDE_FREQUENCY_RATIO;
}

export class CarrierPair {
  readonly wavelengthAM: number;
  readonly wavelengthBM: number;
  /** TECU in a metre of geometry-free phase (a − b) or code (b − a): 9.52 for GPS L1 and L2. */
  readonly tecuPerM: number;
  private readonly freeAM: number;
  private readonly freeBM: number;
  private readonly codeAPerM: number;
  private readonly codeBPerM: number;

  constructor(aHz: number, bHz: number) {
    const squaresHz2 = aHz ** 2 - bHz ** 2;
    const wideLaneM = SPEED_OF_LIGHT_M_S / (aHz - bHz);
    this.wavelengthAM = SPEED_OF_LIGHT_M_S / aHz;
    this.wavelengthBM = SPEED_OF_LIGHT_M_S / bHz;
    this.tecuPerM = (aHz * bHz) ** 2 / squaresHz2 / DELAY_M_HZ2_PER_TECU;
    this.freeAM = (SPEED_OF_LIGHT_M_S * aHz) / squaresHz2;
    this.freeBM = (SPEED_OF_LIGHT_M_S * bHz) / squaresHz2;
    this.codeAPerM = aHz / (aHz + bHz) / wideLaneM;
    this.codeBPerM = bHz / (aHz + bHz) / wideLaneM;
  }

  /** The ionosphere and the ambiguities, without range or clocks. */
  geometryFreeM(phaseA: number, phaseB: number): number {
    return this.wavelengthAM * phaseA - this.wavelengthBM * phaseB;
  }

  /** Range, clocks and the ambiguities, without the first-order ionosphere. */
  ionosphereFreeM(phaseA: number, phaseB: number): number {
    return this.freeAM * phaseA - this.freeBM * phaseB;
  }

  /** Wide-lane phase less narrow-lane code: the ambiguity of a less that of b, with biases and code noise. */
  melbourneWubbenaCycles(phaseA: number, phaseB: number, codeAM: number, codeBM: number): number {
    return phaseA - phaseB - this.codeAPerM * codeAM - this.codeBPerM * codeBM;
  }
}
