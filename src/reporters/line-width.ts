import { ELLIPSIS, truncate } from '../language/preview.js';
import type { Location } from '../results/model.js';

/** Below this, cutting would leave too little to read. */
const MIN_WIDTH = 30;
const CONTEXT_BEFORE_MARK = 15;

/** Breaks a line at spaces, so that a terminal of this width does not break it inside a word. */
export function breakAtSpaces(line: string, width = Infinity): string[] {
  if (width < MIN_WIDTH) return [line];
  const lines: string[] = [];
  let rest = line;
  while (rest.length > width) {
    const before = rest.lastIndexOf(' ', width);
    const end = before > 0 ? before : rest.indexOf(' ', width);
    if (end < 0) break;
    lines.push(rest.slice(0, end));
    rest = rest.slice(end + 1);
  }
  return [...lines, rest];
}

/** The part of a source line around its mark. Carets under a line that wraps point at nothing. */
export function fitSourceLine(location: Location, width: number): Pick<Location, 'text' | 'mark'> {
  const { text, mark } = location;
  if (text.length <= width || width < MIN_WIDTH) return location;
  const [start, end] = mark;
  const dropped = Math.max(0, Math.min(end + 2 - width, start - CONTEXT_BEFORE_MARK));
  const prefix = dropped > 0 ? ELLIPSIS : '';
  const rest = prefix + text.slice(dropped);
  const fitted = rest.length > width ? truncate(rest, width - 1) : rest;
  const shift = dropped - prefix.length;
  return { text: fitted, mark: [start - shift, Math.min(end - shift, fitted.length)] };
}
