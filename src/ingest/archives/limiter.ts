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

/** Makes each key's value once. */
export function once<T>(made: Map<string, T>, key: string, make: () => T): T {
  if (!made.has(key)) made.set(key, make());
  return made.get(key)!;
}
