import { SITE, type Failure, type Site } from './failure.js';

/** The failures of one check on the values of one pattern. */
export interface Group {
  first: Failure;
  /** JSON Pointer of the first. */
  pointer: string;
  /** Such as `$[*].id`. */
  pattern: string;
  /** Why this schema applied, if it was one of several. */
  note?: string;
  count: number;
}

/** The groups found under one chain of references. */
class Level {
  private readonly bySite = new Map<Site, Map<string | undefined, Group | Level>>();

  constructor(
    readonly pattern: string,
    readonly note?: string,
  ) {}

  at(site: Site): Map<string | undefined, Group | Level> {
    return this.bySite.get(site) ?? this.bySite.set(site, new Map()).get(site)!;
  }
}

/** In the order found. A failure costs two look-ups and no new text, as there may be half a million. */
export function groupFailures(all: readonly Failure[]): Group[] {
  const groups: Group[] = [];
  // A recursive schema shares the failures of a value among all the ways that lead to it.
  const seen = new Set<readonly Failure[]>();

  function add(failures: readonly Failure[], level: Level, above: string): void {
    if (seen.has(failures)) return;
    seen.add(failures);
    for (const failure of failures) {
      const { keyword, params } = failure;
      // Only sums up the failures of its `else`.
      if (keyword === 'if') continue;
      const { fault, times = 1 } = params;
      const site = failure.parentSchema[SITE];
      const known = level.at(site);
      if (fault && 'failures' in fault) {
        if (!known.has(fault.note))
          known.set(fault.note, new Level(level.pattern + site.pattern, fault.note ?? level.note));
        add(fault.failures, known.get(fault.note) as Level, above + failure.instancePath);
        continue;
      }
      const name = params.missingProperty ?? params.additionalProperty;
      const kind = fault?.keyword ?? (name === undefined ? keyword : `${keyword} ${name}`);
      const group = known.get(kind) as Group | undefined;
      if (group) group.count += times;
      else {
        const [pointer, pattern] = [above + failure.instancePath, level.pattern + site.pattern];
        groups.push({ first: failure, pointer, pattern, note: level.note, count: times });
        known.set(kind, groups.at(-1)!);
      }
    }
  }

  add(all, new Level('$'), '');
  return groups;
}
