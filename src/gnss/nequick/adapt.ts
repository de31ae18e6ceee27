/** The effective ionisation level at which NeQuick G gives the TEC that was measured. */
import type { Geodetic } from '../geodesy.js';
import { mappingFactor, piercePoint } from '../pierce.js';
import { HIGHEST_LEVEL_SFU, NeQuick, QUIET_LEVEL_SFU, type Moment } from './model.js';
import { slantTecu } from './slant.js';

export interface MeasuredRay {
  azimuthDeg: number;
  elevationDeg: number;
  tecu: number;
}

/** GPS's. The model has almost no electrons that high, so it serves every system. */
const ORBIT_HEIGHT_KM = 20_200;
const SHELL_KM = 450;
const STEP_SFU = 32;
const CLOSE_TECU = 0.001;

/** The mean of model less measurement, each ray reduced to the vertical. */
function excessTecu(model: NeQuick, site: Geodetic, rays: MeasuredRay[]): number {
  let sum = 0;
  for (const { azimuthDeg, elevationDeg, tecu } of rays) {
    const end = { ...piercePoint(site, azimuthDeg, elevationDeg, ORBIT_HEIGHT_KM), heightM: ORBIT_HEIGHT_KM * 1000 };
    sum += (slantTecu(model, site, end) - tecu) / mappingFactor(elevationDeg, SHELL_KM);
  }
  return sum / rays.length;
}

/**
 * Undefined if no level from 0 to 400 sfu fits and leaves an F2 layer.
 * TEC does not rise with the level everywhere, so the search walks from
 * the quiet Sun to the first crossing, and then closes in by false position.
 */
export function adapt(moment: Moment, site: Geodetic, rays: MeasuredRay[]): NeQuick | undefined {
  const trial = (levelSfu: number): { model: NeQuick; excess: number } => {
    const model = new NeQuick(moment, levelSfu);
    // Far below the maps' range foF2 passes zero, and its square would make TEC rise again.
    return { model, excess: model.profileAt(site).peaks.foF2Mhz > 0 ? excessTecu(model, site, rays) : -rays[0].tecu };
  };
  let near = trial(QUIET_LEVEL_SFU);
  let far = near;
  while (Math.sign(far.excess) === Math.sign(near.excess)) {
    const levelSfu = Math.max(0, Math.min(HIGHEST_LEVEL_SFU, far.model.levelSfu - Math.sign(far.excess) * STEP_SFU));
    if (levelSfu === far.model.levelSfu) return far.excess === 0 ? far.model : undefined;
    [near, far] = [far, trial(levelSfu)];
  }
  for (let pass = 0; pass < 30 && Math.abs(far.excess) > CLOSE_TECU; pass++) {
    const share = far.excess / (far.excess - near.excess);
    const next = trial(far.model.levelSfu + share * (near.model.levelSfu - far.model.levelSfu));
    // The Illinois rule: an end that stays counts for half.
    near = Math.sign(next.excess) === Math.sign(far.excess) ? { ...near, excess: near.excess / 2 } : far;
    far = next;
  }
  const { foF2Mhz, foEMhz } = far.model.profileAt(site).peaks;
  return Math.abs(far.excess) < 100 * CLOSE_TECU && foF2Mhz > foEMhz ? far.model : undefined;
}
