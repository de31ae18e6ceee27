/** A picture as PNG or as vector PDF. */
import { buffer } from 'node:stream/consumers';
import { fontFile, fontFiles } from './fonts.js';
import type { Picture } from './picture.js';

const POINTS_PER_PX = 0.75;

export async function pngOf({ svg }: Picture, scale: number): Promise<Uint8Array> {
  const { Resvg } = await import('@resvg/resvg-js');
  const font = { fontFiles: fontFiles(), loadSystemFonts: false, defaultFontFamily: 'Arimo' };
  return new Resvg(svg, { font, fitTo: { mode: 'zoom', value: scale } }).render().asPng();
}

/** One page of the picture's size. Text stays text, in an embedded font, as journals ask. */
export async function pdfOf({ svg, widthPx, heightPx }: Picture, title: string): Promise<Uint8Array> {
  const [{ default: Document }, { default: draw }] = await Promise.all([import('pdfkit'), import('svg-to-pdfkit')]);
  const [width, height] = [widthPx * POINTS_PER_PX, heightPx * POINTS_PER_PX];
  const info = { Title: title, Creator: 'slipscope' };
  const document = new Document({ size: [width, height], margin: 0, font: fontFile(false, false), info });
  // Vega writes a solid line among dashed ones as a dash with no gap, which PDFKit refuses.
  const drawable = svg.replace(/ stroke-dasharray="[\d.]+,0"/g, '');
  draw(document, drawable, 0, 0, { width, height, fontCallback: (_family, bold, italic) => fontFile(bold, italic) });
  document.end();
  return buffer(document);
}
