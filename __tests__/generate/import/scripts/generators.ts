import fc from 'fast-check';

const pick = (...values) => fc.constantFrom(...values);
const words = (text) => pick(...text.split(' '));
const format = (build, ...parts) => fc.tuple(...parts).map((values) => build(...values));
const json = (value) => JSON.stringify(value) ?? 'undefined';

// Few values, so that they often meet.
const number = pick(0, 1, 2, 7, -1, 1.5);
const text = pick('', 'a', 'ab', '7', '0', 'true', '😀', "it's {{x}}\\");
const scalar = fc.oneof(number, text, pick(true, false, null));
const key = words('a b');
const flat = fc.oneof(
  scalar,
  fc.array(scalar, { maxLength: 2 }),
  fc.dictionary(key, scalar, { noNullPrototype: true }),
);
const value = fc.oneof(scalar, fc.array(flat, { maxLength: 3 }), fc.dictionary(key, flat, { noNullPrototype: true }));

export const body = fc.record(
  { v: value, w: scalar, n: fc.oneof(number, pick('7', '0', 'a', null)) },
  { requiredKeys: [], noNullPrototype: true },
);

const path = words('body.v body.v body.v body.w body.v.a body.v?.a body.v.length');
// Lists are not turned into text or numbers, nor booleans put in order: the manual says so.
const scalarPath = words('body.w body.n');
const literal = scalar.map(json);
const pattern = words('/^a/ /b$/ /^\\d+$/ /e/ /A/i');

const ending = fc.oneof(
  words('ok true false null undefined exist empty finite'),
  format((type) => `a('${type}')`, words('string number boolean array object null undefined')),
  format(
    (word, expected) => `${word}(${expected})`,
    words('equal eql'),
    fc.oneof(literal, pick('undefined', 'body.w')),
  ),
  format((word, expected) => `${word}(${json(expected)})`, words('equal eql deep.equal'), value),
  format(
    (word, bound) => `${word}(${bound})`,
    words('above least below most lengthOf lengthOf.above length.most'),
    number,
  ),
  format((low, high) => `within(${low}, ${high})`, number, number),
  format((middle) => `closeTo(${middle}, 1)`, number),
  format((word, name) => `${word}('${name}')`, words('property own.property'), key),
  format((name, expected) => `property('${name}', ${expected})`, key, literal),
  format((name, expected) => `deep.property('${name}', ${json(expected)})`, key, flat),

  format((wanted) => `include(${wanted})`, literal),
  format((word, name, wanted) => `${word}({${name}: ${wanted}})`, words('include deep.include'), key, literal),
  format(
    (word, names) => `${word}(${json(names)})`,
    words('keys all.keys any.keys include.keys'),
    fc.uniqueArray(key, { minLength: 1 }),
  ),
  format(
    (word, items) => `${word}(${json(items)})`,
    words('members include.members ordered.members oneOf'),
    fc.array(scalar, { maxLength: 3 }),
  ),
  format((part) => `string(${json(part)})`, text),
);

const chain = format(
  (subject, negation, ends) => `pm.expect(${subject}).to.${negation}${ends.join('.and.')};`,
  path,
  pick('', 'not.'),
  fc.array(ending, { minLength: 1, maxLength: 2 }),
);

const comparison = fc.oneof(
  path,
  format((left, operator, right) => `${left} ${operator} ${right}`, path, words('=== !=='), literal),
  format((left, operator, right) => `${left} ${operator} ${right}`, scalarPath, words('== !='), literal),
  format((left, operator) => `${left} ${operator} body.w`, path, words('=== !==')),
  format(
    (left, operator, right) => `${left} ${operator} ${right}`,
    words('body.n body.v.length'),
    words('< <= > >='),
    number,
  ),
  format((subject, type) => `typeof ${subject} === '${type}'`, path, words('string number object undefined')),
  format((test, subject) => `${test}(${subject})`, words('Array.isArray Number.isInteger'), path),
  format((subject, name) => `${subject}.hasOwnProperty('${name}')`, path, key),
  format((subject, wanted) => `${subject}.includes(${wanted})`, path, literal),
  format((subject, wanted) => `${subject}.indexOf(${wanted}) >= 0`, path, literal),
  format((subject, part) => `${subject}.startsWith(${json(part)})`, path, text),
  format((method, wanted) => `body.v.${method}((item) => item === ${wanted})`, words('some every'), literal),
  format((source, subject) => `${source}.test(${subject})`, pattern, scalarPath),
);

const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: comparison, weight: 3 },
    format((operand) => `!(${operand})`, tie('condition')),
    format(
      (left, operator, right) => `(${left}) ${operator} (${right})`,
      tie('condition'),
      words('&& ||'),
      tie('condition'),
    ),
  ),
}));

const statement = fc.oneof(
  { arbitrary: chain, weight: 4 },
  format(
    (subject, negation, name) => `pm.expect(${subject}).to.${negation}have.nested.property('${name}');`,
    path,
    pick('', 'not.'),
    words('a.b b.a [0].a'),
  ),
  format(
    (subject, negation, source) => `pm.expect(${subject}).to.${negation}match(${source});`,
    scalarPath,
    pick('', 'not.'),
    pattern,
  ),
  format((test) => `tests.t = ${test};`, condition),
  format(
    (test, then, otherwise) => `if (${test}) { ${then} } else { ${otherwise} }`,
    condition,
    chain,
    fc.oneof(chain, pick('')),
  ),
  format((test, rest) => `if (${test}) return; ${rest}`, condition, chain),
  format((inner) => `body.v.forEach((item) => { ${inner.replace(/body\.v/, 'item')} });`, chain),
  format((inner, handler) => `try { ${inner} } catch (error) { ${handler} }`, chain, fc.oneof(chain, pick(''))),
);

export const script = format(
  (statements) =>
    `const body = pm.response.json();\n${statements.map((each) => `pm.test('t', () => { ${each} });`).join('\n')}`,
  fc.array(statement, { minLength: 1, maxLength: 2, size: 'xsmall' }),
);
