/** One meaning for each colour, from the colour-blind-safe set of Okabe and Ito (2008). */
import type { Config } from 'vega-lite';

export const BAND_COLOURS = { L1: '#0072b2', L2: '#d55e00', L5: '#009e73' };
export const GENERATION_COLOURS = { legacy: '#e69f00', modernized: '#cc79a7', unknown: '#999999' };

export function colourScale(colours: Record<string, string>): { domain: string[]; range: string[] } {
  return { domain: Object.keys(colours), range: Object.values(colours) };
}

export function chartConfig(dark: boolean): Config {
  const [ink, faint] = dark ? ['#dfe3e8', '#343a42'] : ['#22272e', '#e4e7eb'];
  const label = { labelColor: ink, titleColor: ink, labelFontSize: 11, titleFontSize: 12 };
  return {
    background: 'transparent',
    font: 'system-ui, sans-serif',
    view: { stroke: faint },
    axis: { ...label, gridColor: faint, domainColor: faint, tickColor: faint, titleFontWeight: 'normal' },
    header: { ...label, labelFontSize: 13, labelFontWeight: 'bold' },
    legend: { ...label, orient: 'top', title: null },
    title: { color: ink, anchor: 'start' },
  };
}
