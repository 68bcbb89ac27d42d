export function sum(figures: readonly number[]): number {
  return figures.reduce((total, figure) => total + figure, 0);
}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

export function groupBy<T, Key>(entries: readonly T[], keyOf: (entry: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const entry of entries) {
    const key = keyOf(entry);
    const group = groups.get(key);
    if (group) group.push(entry);
    else groups.set(key, [entry]);
  }
  return groups;
}

/** Returns the entries in the order of their first key, and among equals of the next. */
export function sortedBy<T>(entries: readonly T[], ...keys: ((entry: T) => number)[]): T[] {
  return [...entries].sort((one, other) => keys.reduce((order, key) => order || key(one) - key(other), 0));
}

/** Returns the place of the last of these rising figures that is at most the value, or 0 if none is. */
export function placeOf(rising: readonly number[], value: number): number {
  let [low, high] = [0, rising.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (rising[middle]! <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
