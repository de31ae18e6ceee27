/** Where answers come from: the data of a published site if there is any, or else the server's API. */
import type { Result } from '../../analytics/engine/results/table.js';
import { askOf, remembering, type Source } from '../ask.js';
import type { Choices } from '../view.js';

declare global {
  var slipscopePublished: { source: Source; choices?: Choices } | undefined;
}

const server: Source = async ({ analysis, flags }) => {
  const response = await fetch(`api/${analysis}?${new URLSearchParams({ ...flags, format: 'result' })}`).catch(() => {
    throw new Error('The server does not answer. Start it again with `slipscope serve`.');
  });
  const body = (await response.json().catch(() => ({}))) as Result & { error?: string };
  if (!response.ok || !body.rows) throw new Error(body.error ?? `The server answered with status ${response.status}.`);
  return body;
};

export const ask = askOf(remembering(globalThis.slipscopePublished?.source ?? server));

export const publishedChoices = (): Choices => globalThis.slipscopePublished?.choices ?? {};
