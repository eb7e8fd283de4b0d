/** Which files refer to which, by absolute path. */
export class FileGraph {
  private readonly referrers = new Map<string, Set<string>>();

  add(path: string, referrer: string): void {
    const referrers = this.referrers.get(path) ?? new Set();
    this.referrers.set(path, referrers.add(referrer));
  }

  listReferrers(path: string): Iterable<string> {
    return this.referrers.get(path) ?? [];
  }
}

/** These files, and all that refer to them at any depth. */
export function collectAffected(
  paths: Iterable<string>,
  graphs: readonly FileGraph[],
): Set<string> {
  const affected = new Set(paths);
  // Iterating a Set also visits what is added on the way.
  for (const path of affected) {
    for (const graph of graphs) {
      for (const referrer of graph.listReferrers(path)) affected.add(referrer);
    }
  }
  return affected;
}
