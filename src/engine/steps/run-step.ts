import { toMilliseconds } from '../../language/convert.js';
import { evaluate, isTruthy } from '../../language/evaluation/evaluate.js';
import { print } from '../../language/syntax/printer.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { Value } from '../../language/value.js';
import type { CallStep, Step } from '../../suite/model.js';
import {
  createScope,
  getInterruption,
  skipIfInterrupted,
  type ExecutionContext,
} from '../execution-context.js';
import { recordError } from '../recording/record-error.js';
import { recordStep } from '../recording/record-step.js';
import { pause } from '../scheduling/pause.js';
import { runAssertions } from './assert.js';
import { callTask } from './call.js';
import { runFanOut } from './fan-out.js';
import { runParallel } from './parallel.js';

/** Runs a step of any kind. Returns whether its sequence may go on. */
export function runStep(step: Step, context: ExecutionContext): Promise<boolean> {
  const { tracer } = context;
  return tracer ? tracer.runStep(step, context, runByKind) : runByKind(step, context);
}

async function runByKind(step: Step, context: ExecutionContext): Promise<boolean> {
  const turn = context.test.run.eventLoop.yieldIfOverdue();
  if (turn) await turn;
  if (skipIfInterrupted(context)) return false;
  try {
    switch (step.kind) {
      case 'call':
        return await runCall(step, context);
      case 'sequence':
        for (const child of step.steps) {
          const passed = await runStep(child, context);
          if (!passed) return false;
        }
        return true;
      case 'parallel':
        return await runParallel(step.steps, context, runStep);
      case 'fan-out':
        return await runFanOut(step, context, runStep);
      case 'assert':
        return await runAssertions([{ that: step.assertion }], context);
      case 'sleep':
        return await runSleep(step.duration, context);
      case 'choice': {
        const isTrue = await isTruthy(step.condition, createScope(context));
        const chosen = isTrue ? step.then : step.otherwise;
        if (chosen) return await runStep(chosen, context);
        context.test.lastStepSkipReason = `its condition is false: ${print(step.condition)}`;
        return true;
      }
    }
  } catch (error) {
    recordError(error, { task: getStepName(step) }, step.span, context);
    return false;
  }
}

function getStepName(step: Step): string {
  if (step.kind === 'call') return step.task.id;
  return step.kind === 'choice' ? 'if' : step.kind;
}

async function runCall(step: CallStep, context: ExecutionContext): Promise<boolean> {
  const { task, expect, alias } = step;
  const scope = createScope(context);
  const args: (Value | undefined)[] = [];
  for (const argument of step.args) {
    args.push(argument ? await evaluate(argument, scope) : undefined);
  }
  const override = expect && { checks: await expect(scope), caller: context };
  return await callTask({ task, args, override, alias }, context, runStep);
}

async function runSleep(duration: Expression, context: ExecutionContext): Promise<boolean> {
  const { run } = context.test;
  const milliseconds = toMilliseconds(await evaluate(duration, createScope(context)));
  const start = run.now();
  await pause(milliseconds, getInterruption(context));
  const identity = { task: 'sleep', label: `sleep(${milliseconds}ms)` };
  recordStep({ identity, start, duration: run.now() - start, findings: [] }, context);
  return !skipIfInterrupted(context);
}
