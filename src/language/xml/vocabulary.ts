export const AXES = (
  'ancestor ancestor-or-self attribute child descendant descendant-or-self following following-sibling parent ' +
  'preceding preceding-sibling self'
).split(' ');

export const NODE_TYPES = ['comment', 'node', 'processing-instruction', 'text'];

export const OPERATORS = 'or and = != < <= > >= + - * div mod'.split(' ');

/** The functions of XPath 1.0, with the fewest and the most arguments of each. */
export const ARITIES: Record<string, [number, number]> = {
  boolean: [1, 1],
  ceiling: [1, 1],
  concat: [2, Infinity],
  contains: [2, 2],
  count: [1, 1],
  false: [0, 0],
  floor: [1, 1],
  id: [1, 1],
  lang: [1, 1],
  last: [0, 0],
  'local-name': [0, 1],
  name: [0, 1],
  'namespace-uri': [0, 1],
  'normalize-space': [0, 1],
  not: [1, 1],
  number: [0, 1],
  position: [0, 0],
  round: [1, 1],
  'starts-with': [2, 2],
  string: [0, 1],
  'string-length': [0, 1],
  substring: [2, 3],
  'substring-after': [2, 2],
  'substring-before': [2, 2],
  sum: [1, 1],
  translate: [3, 3],
  true: [0, 0],
};

export const TAKE_NODES = ['count', 'local-name', 'name', 'namespace-uri', 'sum'];
