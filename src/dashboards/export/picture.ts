/** A figure as one SVG, drawn without a browser: title, chart and caption. */
import * as vega from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';
import { inks } from '../theme.js';
import { escapeMarkup } from './document.js';
import { FONT_FAMILY, textWidthPx, wrapText } from './fonts.js';

export interface Words {
  title?: string;
  headline?: string;
  caption?: string;
  simulated: boolean;
}

export interface Picture {
  svg: string;
  widthPx: number;
  heightPx: number;
}

interface TextItem {
  fontSize?: number;
  fontWeight?: string | number;
}

const MARGIN_PX = 12;
const LINE_HEIGHT = 1.35;
export const SIMULATED_LABEL = 'SIMULATED DATA: no real receiver recorded this.';

/** Without a canvas Vega takes every letter for 0.8 em, which spreads legends and cuts labels short. */
function measureWithFont(): void {
  const { textMetrics } = vega as unknown as { textMetrics: { width(item: TextItem, text: unknown): number } };
  textMetrics.width = ({ fontSize = 11, fontWeight }, text) =>
    textWidthPx(String(text).trim(), fontSize, fontWeight === 'bold' || Number(fontWeight) >= 600);
}

async function drawChart(spec: TopLevelSpec): Promise<Picture> {
  measureWithFont();
  const compiled = compile(
    { ...spec, config: { ...spec.config, font: FONT_FAMILY } },
    { logger: vega.logger(vega.Error) },
  ).spec;
  // Vega would log a failure and draw the rest.
  const failures: unknown[] = [];
  const logger = vega.logger(vega.Error, undefined, (_method, _level, parts) => void failures.push(...parts));
  const view = new vega.View(vega.parse(compiled), { renderer: 'none', logger });
  const svg = await view.toSVG().finally(() => view.finalize());
  if (failures.length > 0) throw new Error(`The chart could not be drawn: ${failures.join(' ')}`);
  const [, widthPx, heightPx] = /viewBox="0 0 ([\d.]+) ([\d.]+)"/.exec(svg)!.map(Number);
  return { svg: svg.replace(/^<svg[^>]*>|<\/svg>$/g, ''), widthPx, heightPx };
}

export async function drawPicture(spec: TopLevelSpec, words: Words, dark: boolean): Promise<Picture> {
  const chart = await drawChart(spec);
  const { ink, muted, paper } = inks(dark);
  const parts: string[] = [];
  let topPx = MARGIN_PX;
  const write = (text: string | undefined, sizePx: number, colour: string, bold = false): void => {
    for (const line of wrapText(text ?? '', chart.widthPx, sizePx, bold)) {
      const style = `font-size="${sizePx}" font-weight="${bold ? 'bold' : 'normal'}" fill="${colour}"`;
      parts.push(`<text x="${MARGIN_PX}" y="${topPx + sizePx}" ${style}>${escapeMarkup(line)}</text>`);
      topPx += Math.round(sizePx * LINE_HEIGHT);
    }
    if (text) topPx += 4;
  };
  write(words.title, 16, ink, true);
  if (words.simulated) write(SIMULATED_LABEL, 12, ink, true);
  write(words.headline, 13, ink);
  parts.push(`<g transform="translate(${MARGIN_PX},${topPx})">${chart.svg}</g>`);
  topPx += chart.heightPx + 4;
  write(words.caption, 12, muted);

  const [widthPx, heightPx] = [chart.widthPx + 2 * MARGIN_PX, topPx + MARGIN_PX / 2].map(Math.ceil);
  const size = `width="${widthPx}" height="${heightPx}"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ${size} viewBox="0 0 ${widthPx} ${heightPx}" font-family="${escapeMarkup(FONT_FAMILY)}">
<rect ${size} fill="${paper}"/>
${parts.join('\n')}
</svg>
`;
  return { svg, widthPx, heightPx };
}
