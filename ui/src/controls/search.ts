/** The items that hold every word of the search; exact matches, then those that start with it, first. */
export function search<T>(items: readonly T[], text: string, nameOf: (item: T) => string): readonly T[] {
  const wanted = text.trim().toLowerCase();
  if (!wanted) return items;
  const words = wanted.split(/\s+/);
  const ranks: [T[], T[], T[]] = [[], [], []];
  for (const item of items) {
    const name = nameOf(item).toLowerCase();
    if (!words.every((word) => name.includes(word))) continue;
    ranks[name === wanted ? 0 : name.startsWith(wanted) ? 1 : 2].push(item);
  }
  return ranks.flat();
}
