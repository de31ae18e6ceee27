/** One meaning for each colour. The hues are from the colour-blind-safe set of Okabe and Ito (2008). */
import type { Config } from 'vega-lite';
import { bandOf } from '../gnss/signals.js';
import { parseSystem } from '../gnss/systems.js';

export const CONTROL = 'control day';

/** Legacy GPS blocks are shades of the legacy orange, and modernized ones of its purple. */
const COLOURS: Record<string, string | [light: string, dark: string]> = {
  L1: ['#0072b2', '#56b4e9'],
  L2: ['#d55e00', '#f07f33'],
  L5: ['#009e73', '#2fc79c'],
  legacy: '#e69f00',
  modernized: ['#9c3f8c', '#d98bcb'],
  'GPS-I': '#b8b08a',
  'GPS-II': ['#8f9426', '#bcc24a'],
  'GPS-IIA': '#f0a020',
  'GPS-IIR-A': ['#9a5b12', '#b06f26'],
  'GPS-IIR-B': ['#45300f', '#f3dfb4'],
  'GPS-IIR-M': ['#dd8fc0', '#f0b5dc'],
  'GPS-IIF': ['#b83f8e', '#d4559f'],
  'GPS-IIIA': ['#432a8f', '#8f7ff0'],
  'global map': ['#c2304f', '#f0788f'],
  forecast: ['#7b4fc2', '#b79af0'],
  'night side': ['#a3a9b1', '#757d88'],
  [CONTROL]: ['#a3a9b1', '#757d88'],
  unknown: ['#a3a9b1', '#757d88'],
};

/** The other systems' blocks, oldest first. No panel holds two systems, so they share one ramp. */
const OTHER_BLOCKS = [
  'GLO GLO-M GLO-M+ GLO-K1A GLO-K1B GLO-K1+ GLO-K2',
  'GAL-1 GAL-2 GAL-0A GAL-0B',
  'BDS-2G BDS-2I BDS-2M BDS-3G BDS-3I BDS-3M-CAST BDS-3M-SECM-A BDS-3M-SECM-B BDS-3SI-CAST BDS-3SI-SECM BDS-3SM-CAST BDS-3SM-SECM',
  'QZS-1 QZS-2I QZS-2G QZS-2A QZS-3G',
  'IRS-1G IRS-1I IRS-2G IRS-2I',
].map((names) => names.split(' '));
/** After Paul Tol's muted set, then his pale one for BeiDou's few test satellites. */
const OTHER_COLOURS = [
  '#88ccee',
  '#44aa99',
  '#999933',
  '#6655cc',
  '#cc6677',
  '#228844',
  '#ddcc77',
  '#aa3366',
  '#bbccee',
  '#cceeff',
  '#ccddaa',
  '#ffcccc',
];

export const SYSTEM_ORDER = ['GPS', 'GLONASS', 'Galileo', 'SBAS', 'BeiDou', 'QZSS', 'NavIC'];
export const BANDS = ['L1', 'L2', 'L5'];
const ORDER = [...SYSTEM_ORDER, ...Object.keys(COLOURS), ...OTHER_BLOCKS.flat()];

/** Systems, bands, generations and blocks in their customary order; anything else after them, as it came. */
export function inOrder(names: Iterable<string>): string[] {
  const place = (name: string): number => (ORDER.includes(name) ? ORDER.indexOf(name) : ORDER.indexOf(CONTROL) - 0.5);
  return [...new Set(names)].sort((a, b) => place(a) - place(b));
}

/** Faint enough that data stays legible on top, even where they overlap. */
export const SHADES = {
  'storm main phase': 'rgba(98,112,214,0.2)',
  'storm recovery': 'rgba(98,112,214,0.08)',
  storm: 'rgba(98,112,214,0.13)',
  flare: 'rgba(240,215,40,0.15)',
  'radio burst': 'rgba(226,74,140,0.11)',
};

/** Each quantity that is drawn as a colour has its own ramp. */
export const RAMPS = {
  slips: { scheme: 'yelloworangered' },
  roti: { scheme: 'purplered' },
  snr: { scheme: { name: 'viridis', extent: [0.15, 0.97] } },
  elevation: { scheme: { name: 'cividis', extent: [0.2, 0.95] } },
  coverage: { scheme: 'teals' },
} as const;

export function inks(dark: boolean): Record<'ink' | 'muted' | 'faint' | 'land' | 'paper', string> {
  return dark
    ? { ink: '#e2e6eb', muted: '#9aa3ae', faint: '#30363e', land: '#333a43', paper: '#191d22' }
    : { ink: '#1f252c', muted: '#5d6672', faint: '#e7eaee', land: '#e1e4e8', paper: '#ffffff' };
}

/** A series with no colour of its own is drawn in ink. */
export function colourOf(name: string, dark: boolean): string {
  const colour = Object.hasOwn(COLOURS, name) ? COLOURS[name] : undefined;
  if (colour) return typeof colour === 'string' ? colour : colour[Number(dark)];
  const place = OTHER_BLOCKS.find((names) => names.includes(name))?.indexOf(name);
  return place === undefined ? inks(dark).ink : OTHER_COLOURS[place % OTHER_COLOURS.length];
}

/** Its band's colour: BeiDou's S2I is on L1. */
export function signalColour(system: string, signal: string, dark: boolean): string {
  return colourOf(bandOf(parseSystem(system) ?? 'G', signal.slice(1)) ?? '', dark);
}

export function colourScale(names: Iterable<string>, dark: boolean): { domain: string[]; range: string[] } {
  const domain = inOrder(names);
  return { domain, range: domain.map((name) => colourOf(name, dark)) };
}

export function chartConfig(dark: boolean): Config {
  const { ink, muted, faint, paper } = inks(dark);
  const text = { labelColor: muted, titleColor: ink, labelFontSize: 11, titleFontSize: 11.5 };
  return {
    background: paper,
    font: 'Helvetica, Arial, "Liberation Sans", "DejaVu Sans", sans-serif',
    padding: 4,
    view: { stroke: faint },
    axis: { ...text, gridColor: faint, domainColor: muted, tickColor: muted, tickSize: 4, titleFontWeight: 'normal' },
    header: { ...text, labelColor: ink, labelFontSize: 12, labelFontWeight: 'bold' },
    legend: { ...text, labelColor: ink, labelFontSize: 12, titleFontWeight: 'normal', orient: 'top', offset: 10 },
    title: { color: ink, subtitleColor: muted, anchor: 'start', frame: 'group', fontSize: 12, offset: 5 },
    text: { color: ink, fontSize: 11 },
  };
}
