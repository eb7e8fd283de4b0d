const patternsOf = (query) =>
  (query.match(/\S+/g) ?? []).map((word) => new RegExp(word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'i'));

function isInStep(pattern, { label, request, response, checks }) {
  return (
    pattern.test(label) ||
    (request && pattern.test(`${request.method} ${request.url} ${response?.status ?? ''}`)) ||
    checks.some(({ passed, message }) => !passed && pattern.test(message))
  );
}

function isInTest(pattern, { id, name, suite, description, skipReason, tags, parameters = {}, runs }) {
  const texts = [id, name, suite, description, skipReason, ...tags, ...Object.values(parameters)];
  return pattern.test(texts.join('\n')) || runs.some(({ steps }) => steps.some((step) => isInStep(pattern, step)));
}

/** Gives a search that keeps the items in which every word of the query occurs, in any case. */
const searchBy = (isIn) => (items, query) => {
  const patterns = patternsOf(query);
  return items.filter((item) => patterns.every((pattern) => isIn(pattern, item)));
};

export const searchTests = searchBy(isInTest);
export const searchSteps = searchBy(isInStep);
