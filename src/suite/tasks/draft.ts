import type { Node } from '../../language/fields/node.js';
import type { Placed } from '../../language/fields/scalars.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { NameRead } from '../analysis/reads.js';
import type { Task } from '../model.js';

/** A task that has been read, with what the analysis of its file still needs. */
export interface Draft {
  task: Task;
  /** Undefined when the file leaves it to the default. */
  single?: boolean;
  isImported: boolean;
  /** True when an error was reported in it, so that more errors would only be echoes. */
  isBroken: boolean;
  tags: string[];
  needs: Placed<string>[];
  cases?: Node;
  pipeline?: Expression;
  finally?: Expression;
  /** What is read before the work starts: by `when`, the defaults of parameters, and a request. */
  reads: NameRead[];
  /** What a pipeline's `assert` and `extract` read. */
  laterReads: NameRead[];
}
