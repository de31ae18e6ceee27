/** Slant TEC in any direction from a station's vertical TEC and its derivatives: the TEC fit, run forwards. */
import { RAD_PER_DEG } from '../../gnss/geodesy.js';
import { centralAngleRad, mappingFactor, piercePoint, type Place } from '../../gnss/pierce.js';
import { Plasmasphere } from '../../gnss/tec/plasmasphere.js';
import { FLOOR_TECU, RECIPES } from '../../gnss/tec/recipes.js';
import type { VerticalRow } from '../tec/rows.js';

const { shellHeightKm, alpha, plasmasphere } = RECIPES.default;

export function slantFromGradientsTecu(
  row: VerticalRow,
  site: Place,
  azimuthDeg: number,
  elevationDeg: number,
): number {
  if (elevationDeg === 90) return row.vtec;
  const distanceDeg = centralAngleRad(elevationDeg, shellHeightKm) / RAD_PER_DEG;
  const latitude = site.latitudeDeg * RAD_PER_DEG;
  // Offsets are distances, which hold at the poles. A parallel bends away from the great circle due east.
  const north = distanceDeg * Math.cos(azimuthDeg * RAD_PER_DEG);
  const east = (distanceDeg * Math.sin(azimuthDeg * RAD_PER_DEG)) / Math.cos(latitude);
  const bend = Math.sin(latitude) * Math.cos(latitude) * RAD_PER_DEG;
  const verticalTecu =
    row.vtec +
    row.dlat_tecu_per_deg * north +
    row.dlon_tecu_per_deg * east +
    (row.d2lat_tecu_per_deg2 * north ** 2 + (row.d2lon_tecu_per_deg2 - bend * row.dlat_tecu_per_deg) * east ** 2) / 2;
  // The plasmasphere is no thin shell, so its share is taken out and integrated along the ray.
  const above = new Plasmasphere(piercePoint(site, azimuthDeg, elevationDeg, shellHeightKm), plasmasphere.density);
  const alongTecu = new Plasmasphere(site, plasmasphere.density).slantTecu(azimuthDeg, elevationDeg);
  const shellTecu = mappingFactor(elevationDeg, shellHeightKm, alpha) * (verticalTecu - above.verticalTecu);
  return Math.max(FLOOR_TECU, shellTecu + alongTecu);
}
