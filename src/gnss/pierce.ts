/** Where a ray crosses a thin ionospheric shell over a spherical Earth, and how obliquely. */
import { RAD_PER_DEG } from './geodesy.js';

export const EARTH_RADIUS_KM = 6371;

export interface Place {
  latitudeDeg: number;
  longitudeDeg: number;
}

function sinZenithAtShell(zenithRad: number, shellHeightKm: number): number {
  return (EARTH_RADIUS_KM / (EARTH_RADIUS_KM + shellHeightKm)) * Math.sin(zenithRad);
}

/** Slant over vertical TEC. CODE's modified single layer has a height of 506.7 km and `alpha` 0.9782. */
export function mappingFactor(elevationDeg: number, shellHeightKm: number, alpha = 1): number {
  return 1 / Math.sqrt(1 - sinZenithAtShell(alpha * (90 - elevationDeg) * RAD_PER_DEG, shellHeightKm) ** 2);
}

/** The angle at the Earth's centre between the station and the pierce point. */
export function centralAngleRad(elevationDeg: number, shellHeightKm: number): number {
  const zenithRad = (90 - elevationDeg) * RAD_PER_DEG;
  return zenithRad - Math.asin(sinZenithAtShell(zenithRad, shellHeightKm));
}

/** Holds across the poles and the date line. Longitude is from −180 to 180. */
export function piercePoint(station: Place, azimuthDeg: number, elevationDeg: number, shellHeightKm: number): Place {
  const angle = centralAngleRad(elevationDeg, shellHeightKm);
  const latitude = station.latitudeDeg * RAD_PER_DEG;
  const north = Math.sin(angle) * Math.cos(azimuthDeg * RAD_PER_DEG);
  const east = Math.sin(angle) * Math.sin(azimuthDeg * RAD_PER_DEG);
  const outward = Math.cos(angle) * Math.cos(latitude) - north * Math.sin(latitude);
  const polar = Math.cos(angle) * Math.sin(latitude) + north * Math.cos(latitude);
  return {
    latitudeDeg: Math.atan2(polar, Math.hypot(outward, east)) / RAD_PER_DEG,
    longitudeDeg: ((station.longitudeDeg + Math.atan2(east, outward) / RAD_PER_DEG + 540) % 360) - 180,
  };
}
