/** Figures in view are drawn first. The others follow one by one, or as soon as the reader scrolls to them. */
import type { View } from '../view.js';
import type { Card } from './card.js';

export async function drawInOrder(cards: Card[], view: View, left: AbortSignal): Promise<void> {
  const drawings = new Map<Card, Promise<void>>();
  const draw = (card: Card): Promise<void> => {
    if (!drawings.has(card) && !left.aborted) drawings.set(card, card.draw(view));
    return drawings.get(card) ?? Promise.resolve();
  };
  const drawVisible = (): void => {
    for (const card of cards) {
      const { top, bottom } = card.box.getBoundingClientRect();
      if (card.figure.hasHeadline || (top < innerHeight && bottom > 0)) void draw(card);
    }
  };
  for (const card of cards) card.outdate();
  const observer = new IntersectionObserver(drawVisible);
  for (const { box } of cards) observer.observe(box);
  drawVisible();
  for (const card of cards) {
    await Promise.all(drawings.values());
    await draw(card);
  }
  observer.disconnect();
}
