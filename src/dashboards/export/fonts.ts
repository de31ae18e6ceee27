/** Pictures bring their own font, so they look the same on a machine that has none. Arimo has Arial's metrics. */
import { createRequire } from 'node:module';
import { openSync, type Font } from 'fontkit';

export const FONT_FAMILY = 'Arimo, Arial, Helvetica, "Liberation Sans", sans-serif';

export function fontFile(bold: boolean, italic: boolean): string {
  const weight = bold ? '700Bold' : '400Regular';
  const face = italic ? `${weight}_Italic` : weight;
  return createRequire(import.meta.url).resolve(`@expo-google-fonts/arimo/${face}/Arimo_${face}.ttf`);
}

export const fontFiles = (): string[] => [false, true].flatMap((bold) => [fontFile(bold, false), fontFile(bold, true)]);

const fonts = new Map<boolean, Font>();

/** Italics are as wide as upright letters. */
export function textWidthPx(text: string, sizePx: number, bold = false): number {
  if (!fonts.has(bold)) fonts.set(bold, openSync(fontFile(bold, false)) as Font);
  const font = fonts.get(bold)!;
  return (font.layout(text).advanceWidth / font.unitsPerEm) * sizePx;
}

export function wrapText(text: string, widthPx: number, sizePx: number, bold = false): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/).filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidthPx(longer, sizePx, bold) <= widthPx) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
