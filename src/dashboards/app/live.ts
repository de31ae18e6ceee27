/** The Live page: follows /api/live, and redraws when a new minute comes. */
import type { Board, LiveUpdate } from '../../monitor/board.js';
import { liveFigures, liveForecast, liveHeading, type LiveHeading } from '../figures/live.js';
import type { View } from '../view.js';
import { link } from './address.js';
import { Card } from './card.js';
import { element, find, prose } from './dom.js';

export const LIVE = { name: 'live', title: 'Live' };

const NO_MONITOR =
  'This page follows a receiver as it measures. Start `slipscope monitor tcp://HOST:PORT` on this lake, or replay a day ' +
  'with `slipscope monitor FILE ORBITS`, and it appears here. `slipscope monitor --help` lists the sources.';

function setText(selector: string, text: string): void {
  // The headline is read aloud whenever it is set.
  if (find(selector).textContent !== text.replaceAll('`', '')) find(selector).replaceChildren(...prose(text));
}

function showHeading({ title, summary, headline = '', hasAlert }: LiveHeading): void {
  document.title = `${hasAlert ? 'Alert: ' : ''}${title} · slipscope`;
  setText('h1', title);
  setText('#summary', summary);
  setText('#headline', headline);
}

/** Returns what takes the page down again. */
export function showLive(view: View): () => void {
  const source = new EventSource(`api/live?${new URLSearchParams({ station: view.station })}`);
  const choices = element('p', { className: 'ways' });
  let board: Board;
  const cards = liveFigures(() => board).map((figure) => new Card(figure));
  const ahead = new Card(liveForecast(() => board));
  const everyCard = [...cards, ahead];
  let [forecastHour, isForecasting] = ['', false];
  let [wanted, drawn, isDrawing, isOver] = ['', '', false, false];

  // Minutes that come while the figures are being drawn, as in a fast replay, are drawn together afterwards.
  const draw = async (): Promise<void> => {
    if (isDrawing) return;
    isDrawing = true;
    while (drawn !== wanted && !isOver) {
      drawn = wanted;
      for (const card of cards) {
        const drawing = card.draw({ ...view, station: board.station });
        // A figure that is already there is not dimmed while it is renewed.
        if (!card.box.querySelector('.loading')) card.box.ariaBusy = 'false';
        await drawing;
        if (isOver) break;
      }
    }
    isDrawing = false;
  };

  source.onmessage = ({ data }: MessageEvent<string>) => {
    const update = JSON.parse(data) as LiveUpdate;
    if (update.board) {
      board = update.board;
      showHeading(liveHeading(board, update.nowMs));
      find('#simulated').hidden = !board.minutes.simulated;
      if (!cards[0].box.isConnected) find('#figures').replaceChildren(...everyCard.map(({ box }) => box));
      if (update.stations.length > 1 && choices.children.length !== update.stations.length) {
        choices.replaceChildren(...update.stations.map((station) => link(station, { page: LIVE.name, station })));
        find('#headline').after(choices);
      }
      wanted = `${board.station} ${board.minutes.rows.at(-1)?.time}`;
      void draw();
      const hour = `${board.station} ${Math.floor((board.lastGpsS ?? 0) / 3600)}`;
      if (hour !== forecastHour && !isForecasting) {
        [forecastHour, isForecasting] = [hour, true];
        void ahead.draw(view).finally(() => (isForecasting = false));
      }
    } else showHeading({ title: 'No monitor is running', summary: NO_MONITOR });
    find('main').ariaBusy = 'false';
  };
  source.onerror = () => {
    const summary = 'The figures are not being renewed. The page goes on by itself when the server is back.';
    showHeading({ title: 'The server does not answer', summary });
    find('main').ariaBusy = 'false';
  };
  return () => {
    isOver = true;
    source.close();
    for (const card of everyCard) card.dispose();
    for (const part of [choices, ...everyCard.map(({ box }) => box)]) part.remove();
  };
}
