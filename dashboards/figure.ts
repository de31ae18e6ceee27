/** A figure says which analysis it needs and turns the answer into a Vega-Lite spec. It runs nothing itself. */
import type { TopLevelSpec } from 'vega-lite';
import type { Result } from '../analytics/results/table.js';
import type { View } from './view.js';

export interface Request {
  analysis: string;
  flags: Record<string, string>;
}

export interface Canvas {
  widthPx: number;
  dark: boolean;
}

export interface Figure {
  name: string;
  title: string;
  request(view: View): Request;
  spec(result: Result, view: View, canvas: Canvas): TopLevelSpec;
  caption(result: Result, view: View): string;
}
