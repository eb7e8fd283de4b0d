import { childPath } from '../../language/preview.js';
import type { Shape, StepShape } from '../model.js';
import { hasErrorStatus, type HasStatus } from '../status.js';
import { areAlikeThroughout } from '../shapes/map-keys.js';
import { getTestFile } from '../test-ids.js';
import { isSameKind } from './same-kind.js';

/** Where a value is, whichever test saw it. */
export interface Site {
  file: string;
  task: string;
  endpoint: string | undefined;
  isError: boolean;
  path: string;
  /** The name of the field that holds the value, if it is one. */
  name?: string;
}

/** What one of several objects of a kind has under a name. */
export interface Sighting {
  field: Shape | undefined;
  /** The keys of the sites where such an object was. */
  sites: ReadonlySet<string>;
  /** Whether one of them is at the endpoint and the path that were asked about. */
  isSameEndpoint?: boolean;
}

/** The objects that have the same fields. */
interface ObjectGroup {
  fields: Map<string, Shape>;
  isError: boolean;
  sites: Set<string>;
  endpointKeys: Set<string>;
}

/** Two or three alike objects, such as addresses, are common in a record. */
export const MIN_ALIKE_STRUCTURES = 4;

export function toRootSite({ test, task, endpoint }: StepShape, response: HasStatus): Site {
  return { file: getTestFile(test), task, endpoint, isError: hasErrorStatus(response), path: '$' };
}

export function toFieldSite(site: Site, name: string): Site {
  return { ...site, path: childPath(site.path, name), name };
}

export function toElementSite(site: Site, wildcard: '[*]' | '.*'): Site {
  return { ...site, path: site.path + wildcard, name: undefined };
}

function toSiteKey({ file, task, isError, path }: Site): string {
  return `${file}\0${task}\0${isError}\0${path}`;
}

/** Where a value is, whichever task requested it. */
function toEndpointKey(site: Site): string {
  const { endpoint, isError, path } = site;
  return endpoint === undefined ? toSiteKey(site) : `${endpoint}\0${isError}\0${path}`;
}

/** What all the responses of one run tell about a value that looks changed in one of them. */
export class ResponseIndex {
  private readonly groups = new Map<string, ObjectGroup>();
  private readonly shapesBySite = new Map<string, Shape[]>();
  private readonly mapValuesByName = new Map<string, Map<string, Shape>>();
  /** One object for each set of fields. */
  private readonly objectsByEndpoint = new Map<string, Map<string, Shape>>();

  constructor(steps: readonly StepShape[]) {
    for (const step of steps) {
      for (const response of step.responses) {
        if (response.body) this.add(response.body, toRootSite(step, response));
      }
    }
  }

  /** The field `name` in every object that is of the same kind as `object`, which is at `site`. */
  findSightings(object: Shape, name: string, site: Site): Sighting[] {
    const fields = new Map(object.fields);
    const siteKey = toSiteKey(site);
    const endpointKey = toEndpointKey(site);
    return [...this.groups.values()]
      .filter((group) => group.isError === site.isError)
      .filter((group) => isSameKind(fields, group.fields, name, group.sites.has(siteKey)))
      .map((group) => ({
        field: group.fields.get(name),
        sites: group.sites,
        isSameEndpoint: group.endpointKeys.has(endpointKey),
      }));
  }

  /** The value at a site in each test that called its task. */
  findSightingsAt(site: Site): Sighting[] {
    const siteKey = toSiteKey(site);
    const sites = new Set([siteKey]);
    return (this.shapesBySite.get(siteKey) ?? []).map((field) => ({ field, sites }));
  }

  /** Whether a field of this name is a map of such values in some response. */
  hasMap(name: string, values: readonly Shape[]): boolean {
    const knownValues = this.mapValuesByName.get(name)?.values() ?? [];
    return [...knownValues].some((known) => areAlikeThroughout([known, ...values]));
  }

  /** Whether the responses of one endpoint have many alike values here, under keys that differ. */
  hasVaryingKeys(site: Site, values: readonly Shape[]): boolean {
    const objects = [...(this.objectsByEndpoint.get(toEndpointKey(site))?.values() ?? [])];
    const fields = objects.flatMap((object) => object.fields ?? []);
    const names = new Set(fields.map(([name]) => name));
    const doKeysDiffer = fields.length < names.size * objects.length;
    if (names.size < MIN_ALIKE_STRUCTURES || !doKeysDiffer) return false;
    return areAlikeThroughout([...values, ...fields.map(([, field]) => field)]);
  }

  private add(shape: Shape, site: Site): void {
    const { fields, items, values } = shape;
    if (site.name === undefined) this.addShape(shape, site);
    if (values && !fields) this.addMap(values, site);
    else if (shape.types.includes('object') && !shape.partial) this.addObject(shape, site);

    for (const [name, field] of fields ?? []) this.add(field, toFieldSite(site, name));
    if (items) this.add(items, toElementSite(site, '[*]'));
    if (values) this.add(values, toElementSite(site, '.*'));
  }

  private addShape(shape: Shape, site: Site): void {
    const siteKey = toSiteKey(site);
    const shapes = this.shapesBySite.get(siteKey) ?? [];
    if (!shapes.some(({ types }) => types.join() === shape.types.join())) shapes.push(shape);
    this.shapesBySite.set(siteKey, shapes);
  }

  private addMap(values: Shape, { name }: Site): void {
    if (name === undefined) return;
    const knownValues = this.mapValuesByName.get(name) ?? new Map<string, Shape>();
    this.mapValuesByName.set(name, knownValues.set(toSignature(values), values));
  }

  private addObject(object: Shape, site: Site): void {
    const { isError } = site;
    const key = `${isError}${toSignature(object)}`;
    const group = this.groups.get(key) ?? {
      fields: new Map(object.fields),
      isError,
      sites: new Set(),
      endpointKeys: new Set(),
    };
    group.sites.add(toSiteKey(site));
    this.groups.set(key, group);

    const endpointKey = toEndpointKey(site);
    group.endpointKeys.add(endpointKey);
    const objects = this.objectsByEndpoint.get(endpointKey) ?? new Map<string, Shape>();
    this.objectsByEndpoint.set(endpointKey, objects.set(key, object));
  }
}

/** Holds all that `isSameKind` and a `Sighting` look at. */
function toSignature({ types, fields = [] }: Shape): string {
  const fieldSignatures = fields.map(([name, field]) => {
    return [name, field.types, field.optional, field.fields?.map(([innerName]) => innerName)];
  });
  return JSON.stringify([types, fieldSignatures]);
}
