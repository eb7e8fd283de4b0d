import type { Location } from '../../results/model.js';
import { escapeLogLine, formatLocation } from '../plain-text.js';

/** The view of source.hbs. */
export function buildSourceView(location: Location): object {
  const { line, text, mark } = location;
  const [start, end] = mark;
  return {
    location: escapeLogLine(formatLocation(location)),
    line,
    before: escapeLogLine(text.slice(0, start)),
    marked: escapeLogLine(text.slice(start, end)),
    after: escapeLogLine(text.slice(end)),
  };
}
