/** The tilted, centred dipole that serves until IGRF is ingested. */
import { RAD_PER_DEG, type EcefM } from '../geodesy.js';
import { gaussAt, type FieldModel } from './field.js';

/** Year, g₁⁰, g₁¹ and h₁¹ in nT, from IGRF-14 (IAGA Working Group V-MOD, 2024); 2030 is its forecast. */
const TERMS = [
  [1960, -30421.0, -2169.0, 5791.0],
  [1980, -29992.0, -1956.0, 5604.0],
  [2000, -29619.4, -1728.2, 5186.1],
  [2010, -29496.57, -1586.42, 4944.26],
  [2015, -29441.46, -1501.77, 4795.99],
  [2020, -29403.41, -1451.37, 4653.35],
  [2025, -29350.0, -1410.3, 4545.5],
  [2030, -29287.0, -1360.3, 4438.0],
];

export const DIPOLE: FieldModel = {
  name: 'dipole',
  epochs: TERMS.map(([year, g10, g11, h11]) => ({ year, g: [g10, g11], h: [0, h11] })),
};

/** Low under 30°, high from 60°. */
export function dipoleZone(ecefM: EcefM, year: number): 'low' | 'mid' | 'high' {
  const sizeDeg = Math.abs(dipoleLatitudeDeg(ecefM, year));
  return sizeDeg >= 60 ? 'high' : sizeDeg >= 30 ? 'mid' : 'low';
}

/** From the dipole's equator. Quasi-dipole latitude differs by up to about 10°, most over the Atlantic. */
function dipoleLatitudeDeg([x, y, z]: EcefM, year: number): number {
  const { g, h } = gaussAt(DIPOLE, year);
  const towardsPole = -(g[1] * x + h[1] * y + g[0] * z) / Math.hypot(g[1], h[1], g[0]);
  return Math.asin(towardsPole / Math.hypot(x, y, z)) / RAD_PER_DEG;
}
