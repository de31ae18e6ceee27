/** Where answers come from: the data of a published site if there is any, or else the server's API. */
import { askOf, remembering, type Ask, type Source } from '../ask.js';
import type { Choices } from '../view.js';
import { askServer, type Follower } from './server.js';

declare global {
  var slipscopePublished: { source: Source; choices?: Choices } | undefined;
}

const published = globalThis.slipscopePublished && remembering(globalThis.slipscopePublished.source);

export const askFor = (follower: Follower): Ask => askOf(published ?? ((request) => askServer(request, follower)));

/** For answers that are wanted however long they take. */
export const ask = askFor({ left: new AbortController().signal, onStatus() {} });

export const publishedChoices = (): Choices => globalThis.slipscopePublished?.choices ?? {};
