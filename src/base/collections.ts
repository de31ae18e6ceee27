/** Lists and groups. */

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** `A, B, C and 4 more` */
export function listSome(names: readonly string[], most = 8): string {
  return names.length <= most ? names.join(', ') : `${names.slice(0, most).join(', ')} and ${names.length - most} more`;
}

/** Makes each key's value once. */
export function once<Key, T>(made: Map<Key, T>, key: Key, make: () => T): T {
  if (!made.has(key)) made.set(key, make());
  return made.get(key)!;
}

/** By bisection, the first of `length` places from which on `holds` is true; `length` if there is none. */
export function firstWhere(length: number, holds: (at: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
