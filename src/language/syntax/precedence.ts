/** How tightly each kind of operator binds, loosest first. */
export const POWER = {
  sequence: 1,
  parallel: 2,
  as: 3,
  conditional: 4,
  or: 5,
  and: 6,
  not: 7,
  comparison: 8,
  sum: 9,
  product: 10,
  pipe: 11,
  negation: 12,
  postfix: 13,
} as const;

const OPERATORS: Partial<Record<keyof typeof POWER, string[]>> = {
  sequence: ['>>'],
  parallel: ['&'],
  as: ['as'],
  conditional: ['if'],
  or: ['or'],
  and: ['and'],
  comparison: ['==', '!=', '<', '<=', '>', '>=', 'in', 'not', 'not in', 'matches', 'is'],
  sum: ['+', '-', '~'],
  product: ['*', '/', '%'],
  pipe: ['|'],
  postfix: ['.', '['],
};

/** The power of each token that may follow an operand. */
export const INFIX_POWER: ReadonlyMap<string, number> = new Map(
  Object.entries(OPERATORS).flatMap(([level, tokens]) =>
    tokens.map((token) => [token, POWER[level as keyof typeof POWER]] as const),
  ),
);
