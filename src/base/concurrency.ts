/** Doing a few things at a time. */

/** Runs at most `places` actions at once, in the order they came. */
export class Limiter {
  private readonly waiting: (() => void)[] = [];

  constructor(private places: number) {}

  async run<T>(action: () => Promise<T>): Promise<T> {
    if (this.places > 0) this.places--;
    else await new Promise<void>((admit) => this.waiting.push(admit));
    try {
      return await action();
    } finally {
      const admit = this.waiting.shift();
      if (admit) admit();
      else this.places++;
    }
  }
}

/** A few at a time, in order, telling how many are over. After a failure it starts no more, waits, then throws. */
export async function mapLimited<Item, T>(
  items: readonly Item[],
  atOnce: number,
  action: (item: Item) => Promise<T>,
  report: (count: { done: number; total: number }) => void,
): Promise<T[]> {
  const limiter = new Limiter(atOnce);
  let [done, hasFailed] = [0, false];
  const run = async (item: Item): Promise<T | undefined> => {
    try {
      return hasFailed ? undefined : await action(item);
    } catch (error) {
      hasFailed = true;
      throw error;
    } finally {
      report({ done: ++done, total: items.length });
    }
  };
  if (items.length > 0) report({ done, total: items.length });
  const results = items.map((item) => limiter.run(() => run(item)));
  await Promise.allSettled(results);
  return (await Promise.all(results)) as T[];
}
