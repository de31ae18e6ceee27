/** The sky now, with each satellite's last hour behind it. */
import type { SkyRow } from '../../monitor/history.js';
import { counted, nothing, rounded, sentences } from '../captions.js';
import { layerOf, rampOf, specOf, TOOLTIP, type Part } from '../charts/frame.js';
import { dateAndClockOf, timeMs } from '../span.js';
import { inks, RAMPS } from '../theme.js';
import { WAITING, type LiveLoad } from './live-series.js';
import { EDGE_DEG, skyPanel, skyPlace } from './sky-plot.js';

const SNR_DB_HZ = [25, 55];

function markOf({ satellite, azimuth, elevation, snr_l1, snr_l2, snr_l5, slips, roti }: SkyRow): Part {
  const tip = {
    ...{
      Satellite: satellite,
      Elevation: rounded(elevation, '°'),
      Slips: rounded(slips),
      ROTI: rounded(roti, 'TECU/min'),
    },
    ...{ L1: rounded(snr_l1, 'dB-Hz'), L2: rounded(snr_l2, 'dB-Hz'), L5: rounded(snr_l5, 'dB-Hz') },
  };
  return { ...skyPlace(Number(azimuth), Number(elevation)), text: satellite, snr: snr_l1, slips, tip };
}

export const liveSky: LiveLoad = ({ sky, station, problem }, canvas) => {
  const placed = sky.rows.filter(({ elevation }) => elevation !== null);
  if (placed.length === 0) return nothing(problem ? `No satellite can be placed: ${problem}.` : WAITING);
  const { time } = placed[placed.length - 1];
  const now = placed.filter((row) => row.time === time).map(markOf);
  const { ink, muted, faint } = inks(canvas.dark);
  const side = Math.min(canvas.widthPx - 12, 360);
  const layer = (values: Part[], mark: Part, encoding: Part = {}): Part[] =>
    layerOf(values, { opacity: 1, aria: false, ...mark }, encoding);
  const rings = [90, 60, 30].map((radius) => ({ east: 0, north: 0, area: ((radius / EDGE_DEG) * side) ** 2 }));
  const compass = [...'NESW'].map((text, at) => ({ ...skyPlace(90 * at, -6), text }));
  const color = rampOf('snr', 'L1 SNR (dB-Hz)', { ...RAMPS.snr, domain: SNR_DB_HZ, clamp: true }, canvas);
  const [dot, text] = [{ type: 'circle', size: 110 }, { text: { field: 'text' } }];
  const layers = [
    layer(
      rings,
      { type: 'point', stroke: muted, strokeWidth: 0.5 },
      { size: { field: 'area', type: 'quantitative', scale: null } },
    ),
    layer(compass, { type: 'text', color: ink }, text),
    layer(placed.map(markOf), { type: 'circle', size: 7, color: muted, opacity: 0.5 }),
    layer(
      now.filter(({ snr }) => snr === null),
      { ...dot, color: faint, stroke: muted },
      TOOLTIP,
    ),
    layer(
      now.filter(({ snr }) => snr !== null),
      dot,
      { color, ...TOOLTIP },
    ),
    layer(
      now.filter(({ slips }) => slips),
      { type: 'point', size: 260, stroke: ink, strokeWidth: 1.5 },
    ),
    layer(now, { type: 'text', dy: -14, fontSize: 10, color: ink }, text),
  ];
  const caption = sentences(
    `${station} at ${dateAndClockOf(timeMs(time))} GPS time, with the hour before in grey.`,
    'The zenith is in the middle and circles are 30° apart. A ring marks a slip in the last minute.',
    `n = ${counted(now.length, 'satellite')} above 10°.`,
  );
  return { spec: specOf(skyPanel(layers.flat(), side), canvas, sky.simulated), caption, notes: [], data: sky };
};
