import { removeValues } from '../failures.js';
import type { Symptom } from './model.js';

/** The same for one check that fails in one way, whatever the values. */
export function toLineKey({ step, check }: Symptom): string {
  const { kind, location, message } = check;
  const place = [location?.file, location?.line, location?.column];
  return JSON.stringify([step.task, step.cleanup, kind, place, removeValues(message)]);
}
