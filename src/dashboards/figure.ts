/** A figure asks the analyses what it needs and turns the answers into a Vega-Lite spec. It touches no DOM. */
import type { TopLevelSpec } from 'vega-lite';
import type { Result } from '../analytics/engine/results/table.js';
import type { Ask } from './ask.js';
import type { View } from './view.js';

export interface Canvas {
  widthPx: number;
  dark: boolean;
}

/** A part of the view that only one figure depends on, and so is chosen beside it. */
export interface Control {
  key: keyof View;
  label: string;
  kind: 'select' | 'slider';
  options: { value: string; label: string }[];
  value: string;
}

export interface LinkTable {
  headings: string[];
  /** The first cell leads to `link`. */
  rows: { cells: string[]; link: Partial<View> }[];
}

export interface Drawn {
  /** Self-contained, with its data inline. Absent if the figure is empty or only a table. */
  spec: TopLevelSpec | undefined;
  /** States the filters and the sample size. */
  caption: string;
  /** Follows the caption in the browser only: what a click or a choice would do. */
  hint?: string;
  notes: string[];
  /** For download. */
  data: Result | undefined;
  /** Why there is nothing to draw, and what to do. */
  empty?: string;
  /** The finding in a sentence. */
  headline?: string;
  table?: LinkTable;
  controls?: Control[];
}

export interface Figure {
  name: string;
  title: string;
  /** Needs only half of a wide page. */
  half?: boolean;
  /** Its `headline` leads the page, wherever the figure stands. */
  hasHeadline?: boolean;
  /** `view` has been through `resolveView`. */
  load(view: View, ask: Ask, canvas: Canvas): Promise<Drawn>;
}
