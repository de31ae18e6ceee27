/** Points on a map of the world, or of the region around one place. */
import type { TopLevelSpec } from 'vega-lite';
import land from 'world-atlas/land-110m.json' with { type: 'json' };
import { RAD_PER_DEG } from '../../gnss/geodesy.js';
import type { Place } from '../../gnss/pierce.js';
import type { Canvas } from '../figure.js';
import { subsolarPoint } from '../sun.js';
import { inks } from '../theme.js';
import { layerOf, specOf, TOOLTIP, type Part } from './frame.js';

export interface Spot {
  latitude: number;
  longitude: number;
  label?: string;
  /** Null is drawn hollow. */
  value: number | null;
  tip: Record<string, string>;
  link?: object;
}

export interface MapOptions {
  /** The encoding of `value`; without it spots are drawn in ink. */
  fill?: Part;
  /** Shows the night side at this GPS time, the subsolar point and the 60° circle. */
  sunAtMs?: number;
  around?: Place;
  title?: string;
  simulated: boolean;
}

const MAX_LABELS = 30;
/** Above, below, right and left. */
const SIDES_PX = [
  [0, -12],
  [0, 12],
  [22, 0],
  [-22, 0],
];
/** Room for a polar station and its label. */
const POLE_PX = 14;
const AT = {
  longitude: { field: 'longitude', type: 'quantitative' },
  latitude: { field: 'latitude', type: 'quantitative' },
};

/** Clockwise, which on a sphere makes the centre the inside. */
export function circleAround({ latitudeDeg, longitudeDeg }: Place, radiusDeg: number): number[][] {
  const [latitude, radius] = [latitudeDeg * RAD_PER_DEG, radiusDeg * RAD_PER_DEG];
  return Array.from({ length: 91 }, (_, step) => {
    const azimuth = (step % 90) * 4 * RAD_PER_DEG;
    const [north, east] = [Math.cos(azimuth), Math.sin(azimuth)].map((part) => part * Math.sin(radius));
    const outward = Math.cos(radius) * Math.cos(latitude) - north * Math.sin(latitude);
    const polar = Math.cos(radius) * Math.sin(latitude) + north * Math.cos(latitude);
    const place = [longitudeDeg + Math.atan2(east, outward) / RAD_PER_DEG, Math.asin(polar) / RAD_PER_DEG];
    return place.map((degrees) => Number(degrees.toFixed(2)));
  });
}

const shape = (data: Part, mark: Part): Part => ({
  data,
  mark: { type: 'geoshape', clip: true, aria: false, ...mark },
});

function sunLayers(gpsMs: number, { dark }: Canvas): Part[] {
  const sun = subsolarPoint(gpsMs);
  const night = circleAround({ latitudeDeg: -sun.latitudeDeg, longitudeDeg: sun.longitudeDeg + 180 }, 90);
  const { ink } = inks(dark);
  const values = [{ latitude: sun.latitudeDeg, longitude: sun.longitudeDeg, tip: 'Subsolar point' }];
  const rays = 'M-1,0H1M0,-1V1M-.7,-.7L.7,.7M-.7,.7L.7,-.7';
  return [
    shape({ values: [{ type: 'Polygon', coordinates: [night] }] }, { fill: '#000', fillOpacity: dark ? 0.35 : 0.09 }),
    shape(
      { values: [{ type: 'LineString', coordinates: circleAround(sun, 60) }] },
      { filled: false, stroke: ink, strokeDash: [4, 3], strokeWidth: 1 },
    ),
    {
      data: { values },
      mark: { type: 'point', shape: rays, size: 220, stroke: ink, strokeWidth: 1.3, opacity: 1, clip: true },
      encoding: { ...AT, ...TOOLTIP },
    },
  ];
}

/** Sets each label on the first free side of its spot. One that fits nowhere is dropped; the tooltip still has it. */
function labelled(all: Spot[], pxPerDeg: number): (Spot & { dx: number; dy: number })[] {
  const spots = all.filter(({ label }) => label);
  if (spots.length > MAX_LABELS) return [];
  // Near enough to Equal Earth, whose parallels shorten and close up toward the poles.
  const boxOf = ({ longitude, latitude }: Spot, [dx, dy]: number[], halfPx: number): number[] => [
    longitude * pxPerDeg * (0.86 - 0.35 * (latitude / 90) ** 2) + dx,
    -latitude * pxPerDeg * (1.16 - 0.32 * (latitude / 90) ** 2) + dy,
    halfPx,
  ];
  const taken = spots.map((spot) => boxOf(spot, [0, 0], 5));
  const isFree = ([x, y, half]: number[]): boolean =>
    taken.every(([u, v, other]) => Math.abs(x - u) > half + other || Math.abs(y - v) > 10);
  return spots.flatMap((spot) => {
    const side = SIDES_PX.find((each) => isFree(boxOf(spot, each, 16)));
    if (!side) return [];
    taken.push(boxOf(spot, side, 16));
    return [{ ...spot, dx: side[0], dy: side[1] }];
  });
}

export function worldMap(
  spots: Spot[],
  canvas: Canvas,
  { fill, sunAtMs, around, title, simulated }: MapOptions,
): TopLevelSpec {
  const { ink, muted, faint, land: landColour, paper } = inks(canvas.dark);
  const width = Math.min(canvas.widthPx - 12, 800);
  const height = Math.round(around ? width * 0.7 : width * 0.49 + 2 * POLE_PX);
  const translate = [width / 2, height / 2];
  const projection = around
    ? {
        type: 'azimuthalEqualArea',
        rotate: [-around.longitudeDeg, -around.latitudeDeg, 0],
        scale: height * 1.7,
        translate,
      }
    : { type: 'equalEarth', scale: width / 5.45, translate };
  const size = spots.length > 100 ? 28 : width < 450 ? 55 : 90;
  const dot = { type: 'point', shape: 'circle', size, opacity: 1, strokeWidth: 0.8, clip: true };
  const ordered = spots.filter(({ value }) => value !== null).sort((a, b) => a.value! - b.value!);
  const dots = (values: Spot[], mark: Part, encoding: Part = {}): Part[] =>
    layerOf(values, mark, { ...AT, ...encoding, ...TOOLTIP });
  const labels = labelled(spots, projection.scale * RAD_PER_DEG);
  const layer = [
    shape({ graticule: { step: around ? [10, 10] : [30, 30] } }, { filled: false, stroke: faint, strokeWidth: 0.7 }),
    shape({ values: land, format: { type: 'topojson', feature: 'land' } }, { fill: landColour }),
    ...(sunAtMs === undefined ? [] : sunLayers(sunAtMs, canvas)),
    ...(around ? [] : [shape({ sphere: true }, { filled: false, stroke: muted, strokeWidth: 0.6 })]),
    ...dots(
      spots.filter(({ value }) => value === null),
      { ...dot, size: size / 2, stroke: muted },
    ),
    ...dots(ordered, fill ? { ...dot, stroke: ink } : { ...dot, fill: ink, stroke: paper }, fill && { fill }),
    // The first is a halo, which keeps the labels legible over coasts and the Sun's circle.
    ...[{ stroke: paper, strokeWidth: 2.5, strokeJoin: 'round', strokeOpacity: 0.8 }, {}].flatMap((style) =>
      dots(
        labels,
        { type: 'text', dx: { expr: 'datum.dx' }, dy: { expr: 'datum.dy' }, fontSize: 10, aria: false, ...style },
        { text: { field: 'label' } },
      ),
    ),
  ];
  const map = { ...(title && { title }), width, height, projection, layer, ...(!around && { view: { stroke: null } }) };
  return specOf({ concat: [map] }, canvas, simulated);
}
