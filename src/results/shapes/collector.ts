import { isBytes, type Value } from '../../language/value.js';
import type { StepShape } from '../model.js';
import { toStatusFields } from '../status.js';
import type { DeclaredStructure } from './declared-structure.js';
import { toEndpoint } from './endpoints.js';
import { mergeShapes } from './merge-shapes.js';
import { ShapeTree } from './shape-tree.js';

/** The responses that one task got with one status. */
interface ResponseTally {
  status: number | string | undefined;
  count: number;
  /** One for each schema: a task may call several operations. */
  trees: ShapeTree[];
}

/** One task in one test. */
interface StepTally {
  responses: ResponseTally[];
  /** `method` is undefined if the calls had several. */
  request?: { method: string | undefined; path: string; digest: string };
}

/** Infers the shapes of a run's responses as they arrive, so that no body has to be kept. */
export class ShapeCollector {
  /** By test, then by task. */
  private readonly tallies = new Map<string, Map<string, StepTally>>();

  /** `body` is undefined when the response is not JSON. */
  add(
    test: string,
    task: string,
    status: number | string | undefined,
    body: Value | undefined,
    declared?: DeclaredStructure,
  ): void {
    const tallies = this.getStep(test, task).responses;
    let tally = tallies.find((candidate) => candidate.status === status);
    if (!tally) {
      tally = { status, count: 0, trees: [] };
      tallies.push(tally);
    }
    tally.count++;
    if (body === undefined || isBytes(body)) return;
    let tree = tally.trees.find((candidate) => candidate.declared === declared);
    if (!tree) {
      tree = new ShapeTree(declared);
      tally.trees.push(tree);
    }
    tree.add(body);
  }

  /** `written` is the request as the file has it, with `*` for each template in its path. */
  addRequest(
    test: string,
    task: string,
    method: string,
    written: { path: string; digest: string },
  ): void {
    const step = this.getStep(test, task);
    step.request ??= { method, ...written };
    if (step.request.method !== method) step.request.method = undefined;
  }

  shapes(): StepShape[] {
    const shapes: StepShape[] = [];
    for (const [test, byTask] of this.tallies) {
      for (const [task, step] of byTask) shapes.push(toStepShape(test, task, step));
    }
    return shapes;
  }

  private getStep(test: string, task: string): StepTally {
    let byTask = this.tallies.get(test);
    if (!byTask) {
      byTask = new Map();
      this.tallies.set(test, byTask);
    }
    let step = byTask.get(task);
    if (!step) {
      step = { responses: [] };
      byTask.set(task, step);
    }
    return step;
  }
}

function toStepShape(test: string, task: string, { responses, request }: StepTally): StepShape {
  const endpoint = request?.method && toEndpoint(request.method, request.path);
  const trees = responses.flatMap((tally) => tally.trees);
  const sorted = responses.toSorted(compareStatuses);
  return {
    test,
    task,
    ...(endpoint && { endpoint, requestDigest: request.digest }),
    responses: sorted.map(toResponseShape),
    hasEmptyValues: trees.some((tree) => tree.hasEmptyValues),
    ...(trees.some((tree) => tree.hasQuotedIntegers) && { hasQuotedIntegers: true }),
  };
}

function compareStatuses(
  { status: a = 0 }: ResponseTally,
  { status: b = 0 }: ResponseTally,
): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  return String(a) < String(b) ? -1 : 1;
}

function toResponseShape({ status, count, trees }: ResponseTally): StepShape['responses'][number] {
  const bodies = trees.map((tree) => tree.toShape());
  const body = bodies.length > 1 ? mergeShapes(bodies) : bodies[0];
  const shape: StepShape['responses'][number] = Object.assign(toStatusFields(status), { count });
  if (body) shape.body = body;
  return shape;
}
