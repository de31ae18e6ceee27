/** The pages, and the figures on each. A figure's name is unique, though it may appear on several pages. */
import type { Figure } from './figure.js';
import { blockDifferences } from './figures/block-differences.js';
import { makeUp } from './figures/constellation.js';
import { corrections, faradayFringes } from './figures/corrections.js';
import { flux, indexTimeline } from './figures/drivers.js';
import { dropAgainstZenith, dropsByBlock } from './figures/drops.js';
import { byReceiver, quietRank } from './figures/evidence.js';
import { forecast } from './figures/forecast.js';
import { coverage, eventList, stationMap } from './figures/holdings.js';
import { momentMap } from './figures/moment-map.js';
import { satelliteSnr } from './figures/satellite-snr.js';
import { skyPlot } from './figures/sky-plot.js';
import { generations, slips } from './figures/slip-density.js';
import { snrAgainstElevation } from './figures/snr-elevation.js';
import { codeBiases, gradients, slantTec, verticalTec } from './figures/station-tec.js';
import { stormGrid } from './figures/storm-grid.js';
import { tecRise } from './figures/tec-rise.js';
import { strongestHours, verdict } from './figures/verdict.js';
import type { View } from './view.js';

export interface Page {
  name: string;
  title: string;
  figures: Figure[];
  /** The parts of the view that its filter bar offers. */
  filters: (keyof View)[];
}

const SELECTION = ['station', 'system', 'min-elevation', 'max-solar-zenith', 'count'] as const;

const OF_EVENT = ['event', 'day', 'days', 'control', ...SELECTION, 'bin'] as const;

export const PAGES: Page[] = [
  {
    name: 'overview',
    title: 'Overview',
    figures: [stationMap, eventList, slips, generations, indexTimeline, coverage],
    filters: ['day', 'days', ...SELECTION, 'bin'],
  },
  {
    name: 'storm',
    title: 'Storm',
    figures: [stormGrid, strongestHours, quietRank, byReceiver, generations, { ...momentMap, half: false }, verdict],
    filters: [...OF_EVENT],
  },
  {
    name: 'flare',
    title: 'Flare',
    figures: [
      flux,
      generations,
      quietRank,
      byReceiver,
      dropsByBlock,
      tecRise,
      dropAgainstZenith,
      momentMap,
      slips,
      verdict,
    ],
    filters: [...OF_EVENT],
  },
  {
    name: 'blocks',
    title: 'Blocks',
    figures: [snrAgainstElevation, blockDifferences, makeUp],
    filters: ['day', 'days', ...SELECTION],
  },
  {
    name: 'station',
    title: 'Station',
    figures: [
      skyPlot,
      verticalTec,
      satelliteSnr,
      slips,
      slantTec,
      gradients,
      codeBiases,
      forecast,
      corrections,
      faradayFringes,
    ],
    filters: ['day', 'days', 'control', ...SELECTION, 'bin'],
  },
];
