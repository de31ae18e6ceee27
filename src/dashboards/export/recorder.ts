/** A `Source` that keeps, in a site's data folder, whatever is needed to give each of its answers again. */
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { UsageError } from '../../base/errors.js';
import type { Result } from '../../analytics/engine/results/table.js';
import { keyOf, memoize, remembering, type Request, type Source } from '../ask.js';
import type { Choices } from '../view.js';
import { buildCube } from './cube-build.js';
import { sliceOf } from './cube.js';
import { pack, publishedSource, type Files, type Stored } from './published.js';
import { readStored } from './site-files.js';

export class Recorder {
  private readonly contents: Files = { answers: {}, cubes: {} };
  private readonly replay: Source;
  private readonly recordOnce = memoize((request) => this.record(request), keyOf, Infinity);
  private readonly recordCubeOnce = memoize((whole) => this.recordCube(whole), keyOf, Infinity);
  /** Cubes share their small questions. */
  private readonly askSmall: Source;

  constructor(
    private readonly site: string,
    private readonly source: Source,
  ) {
    mkdirSync(join(site, 'data'), { recursive: true });
    this.replay = publishedSource(this.contents, (name) => Promise.resolve(readStored(site, name)));
    this.askSmall = remembering(source);
  }

  /** The answer is read back from the site, so figures are given here just what they will get there. */
  readonly ask: Source = remembering(async (request): Promise<Result> => {
    const whole = sliceOf(request)?.whole;
    if (!whole || !this.contents.cubes[keyOf(whole)]) await this.recordOnce(request);
    return this.replay(request);
  }, 40);

  /** The same, and where the answer is a sum it also keeps what gives the answer under other filters. */
  readonly askWidely: Source = async (request) => {
    const whole = sliceOf(request)?.whole;
    if (whole) await this.recordCubeOnce(whole);
    return this.ask(request);
  };

  finish(choices: Choices, opening: string): void {
    const sorted = (files: Record<string, string>): object => Object.fromEntries(Object.entries(files).sort());
    const contents = { answers: sorted(this.contents.answers), cubes: sorted(this.contents.cubes), choices, opening };
    writeFileSync(join(this.site, 'data', 'contents.js'), `slipscopeContents=${JSON.stringify(contents)}\n`);
  }

  private async recordCube(whole: Request): Promise<void> {
    const ask: Source = (request) => (request.flags.by?.includes(',') ? this.source : this.askSmall)(request);
    const cube = await buildCube(whole, ask).catch((error: Error) => void refusalOf(error));
    if (cube) this.contents.cubes[keyOf(whole)] = this.store(cube);
  }

  private async record(request: Request): Promise<void> {
    this.contents.answers[keyOf(request)] = this.store(await this.source(request).catch(refusalOf));
  }

  /** Named by content, so that equal answers share a file and no cache can serve an old one. */
  private store(stored: Stored): string {
    const text = pack(stored);
    const name = createHash('sha256').update(text).digest('hex').slice(0, 16);
    const script = `slipscopeData["${name}"]="${gzipSync(text, { level: 5 }).toString('base64')}"\n`;
    writeFileSync(join(this.site, 'data', `${name}.js`), script);
    return name;
  }
}

/** What the server would refuse, the site refuses in the same words. Any other failure is not published. */
function refusalOf(error: Error): { error: string } {
  if (!(error instanceof UsageError)) throw error;
  return { error: error.message };
}
