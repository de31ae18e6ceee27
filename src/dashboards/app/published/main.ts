/** The source of a published site. Its data are scripts, because a page on file:// may not fetch. */
import { publishedSource, type Contents } from '../../export/published.js';

declare global {
  /** Set by data/contents.js. */
  var slipscopeContents: Contents;
  /** Each file in data/ adds itself, as gzip in base64. */
  var slipscopeData: Record<string, string>;
}

globalThis.slipscopeData = {};
// Left to itself the app would open on the strongest event, which may lie on a control day.
if (!location.search) history.replaceState(null, '', `?${slipscopeContents.opening}`);

async function read(name: string): Promise<string> {
  const script = Object.assign(document.createElement('script'), { src: `data/${name}.js` });
  await new Promise((resolve) => {
    script.onload = script.onerror = resolve;
    document.head.append(script);
  });
  script.remove();
  if (!slipscopeData[name])
    throw new Error(`data/${name}.js could not be loaded. Reload, or copy the whole site again.`);
  const bytes = Uint8Array.from(atob(slipscopeData[name]), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).text();
}

globalThis.slipscopePublished = {
  source: publishedSource(slipscopeContents, read),
  choices: slipscopeContents.choices,
};
