// V8 reads a function twice unless it is in parentheses: once to skip it, and once when it is called.
// A chunk is loaded only to run its modules, so this saves about 8% of a run of one request.
import { parse } from 'acorn';

/** For minified code, since the minifier would remove the parentheses again. */
export function parenthesizeModules(code) {
  const table = findModuleTable(parse(code, { ecmaVersion: 'latest' }));
  if (!table) return code;
  let result = '';
  let offset = 0;
  for (const { key, value, end } of table.properties) {
    const parameters = value.params.map(({ name }) => name).join();
    const body = code.slice(value.body.start, value.body.end);
    const block = value.expression ? `{return ${body}}` : body;
    // Not an arrow function, which V8 skips even in parentheses.
    result += `${code.slice(offset, key.end)}:(function(${parameters})${block})`;
    offset = end;
  }
  return result + code.slice(offset);
}

/** A chunk ends with `exports.modules = { 123: (module, exports, require) => {…}, … }`. */
function findModuleTable(program) {
  const last = program.body.at(-1).expression;
  const assignment = last?.expressions?.at(-1) ?? last;
  return assignment?.left?.property?.name === 'modules' ? assignment.right : undefined;
}
