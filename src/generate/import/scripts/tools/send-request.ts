// `pm.sendRequest` and `bru.sendRequest`, with a request that is written out in the script.
import { isInClasses } from '../chai/response-words.js';
import { entriesOf, extendPath } from '../interpreter/paths.js';
import type { Script } from '../interpreter/script.js';
import { executeDeferred } from '../interpreter/statements.js';
import type { Step } from '../interpreter/steps.js';
import { callValue } from '../javascript/members.js';
import { unsupported } from '../symbolic/unsupported.js';
import { constant, isUndefined, type JsValue, type Path } from '../symbolic/values.js';
import { readRequest } from './request-options.js';
import { readResponse, type ResponseFields } from './response.js';

/** Inside the request's own actions, whatever led to it is known and needs no guard. */
function asGiven(path: Path | undefined): Path | undefined {
  const entries = entriesOf(path);
  return entries.reduce<Path | undefined>(
    (parent, { role, condition }) =>
      extendPath(
        parent,
        role === 'guard' || role === 'caught' || role === 'given' ? 'given' : 'required',
        condition,
      ),
    undefined,
  );
}

export function sendRequest(
  script: Script,
  input: JsValue,
  callback: JsValue,
  describe: (fields: ResponseFields) => JsValue,
): JsValue {
  if (script.loops.length > 0) unsupported('it sends a request or waits inside a loop');
  const build = readRequest(script, script.narrow(input));
  const response = ++script.responseCount;
  const fields = readResponse(script, response);
  const steps: Step[] = [];
  function send(): void {
    script.emit({ kind: 'request', response, build, steps });
    script.isolate({ steps, path: asGiven(script.path), deferred: [] }, () => {
      // axios takes any other status for an error.
      if (script.dialect === 'bruno') script.assert(isInClasses(fields, [2]));
      if (!isUndefined(callback)) callValue(script, callback, [constant(null), describe(fields)]);
      executeDeferred(script);
    });
  }
  if (isUndefined(callback) || script.dialect === 'bruno') send();
  else script.defer(send);
  return describe(fields);
}
