const MAX_ITEMS = 200;

export interface Listing<T> {
  items: T[];
  total: number;
  /** How many were left out. */
  more: number;
}

/** The start of a list that is written into the page, where all of a very long one would delay its opening. */
export function firstOf<T, Shown>(all: readonly T[], show: (item: T) => Shown): Listing<Shown> {
  const items = all.slice(0, MAX_ITEMS).map(show);
  return { items, total: all.length, more: all.length - items.length };
}
