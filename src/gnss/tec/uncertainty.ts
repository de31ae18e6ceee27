/** The errors that the fit cannot see in its own residuals. docs/tec.md gives each constant's origin. */
import type { Recipe } from './recipes.js';

/** The layer's effective height is uncertain by some 50 km, which scales TEC by this much. */
const MAPPING_SHARE = 0.05;
/** The real plasmasphere's departure from the model's shape, and the cost of having no model of it. */
const PLASMASPHERE_SHAPE_TECU = 1.4;
const NO_PLASMASPHERE_TECU = 2.8;
const WORST_TECU = 5;
const WORST_SHARE = 0.25;

export function totalSigmaTecu({ plasmasphere }: Recipe, levelTecu: number, fitVariance: number): number {
  const plasmaTecu = plasmasphere ? PLASMASPHERE_SHAPE_TECU : NO_PLASMASPHERE_TECU;
  return Math.sqrt(fitVariance + (MAPPING_SHARE * levelTecu) ** 2 + plasmaTecu ** 2);
}

/** Whether the geometry fixes a value well enough for it to be given. */
export function isSupported(tecu: number, fitVariance: number): boolean {
  return Math.sqrt(fitVariance) <= Math.max(WORST_TECU, WORST_SHARE * Math.min(tecu, 100));
}
