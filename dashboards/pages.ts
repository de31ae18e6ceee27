/** The pages, and the figures on each. A figure's name is unique, though it may appear on several pages. */
import type { Figure } from './figure.js';
import { generations, slips } from './figures/slip-density.js';
import type { View } from './view.js';

export interface Page {
  name: string;
  title: string;
  figures: Figure[];
  /** The parts of the view that its filter bar offers. */
  filters: (keyof View)[];
}

const SELECTION = ['station', 'system', 'min-elevation', 'max-solar-zenith', 'count'] as const;

export const PAGES: Page[] = [
  { name: 'overview', title: 'Overview', figures: [slips, generations], filters: ['day', 'days', ...SELECTION, 'bin'] },
];
