import { FUNCTIONS } from '../../../src/language/functions/index.js';
import { run } from '../../support/run.js';
import { serve } from '../../support/server.js';
import { describeError, evaluateText } from '../evaluating.js';

const matching = expect.stringMatching;

const VALUES = [
  [`time('1970-01-01T00:00:01Z')`, 1000],
  [`format_time(0, 'date')`, '1970-01-01'],
  [`link('</2>; rel=next', 'next')`, '/2'],
  [`ndjson('1')`, [1]],
  [`url_decode('a%20b')`, 'a b'],
  [
    `map([[], {}, '0', 'false', 0.0, '', null, false], x => truthy(x))`,
    [true, true, true, true, false, false, false, false],
  ],
  [`jwt('e30.e30.')`, {}],
  [`css('<p>a', 'p')`, ['a']],
  ['default(nothing, 1)', 1],
  ["raw('a/b')", 'a/b'],
  ["[string(1.5), string(null), string({a: 'b'})]", ['1.5', 'null', '{"a":"b"}']],
  ["[concat('a', 1, ['b']), concat()]", ['a1b', '']],
  ["[lower('ÉA'), upper('éa'), trim(' a \\n')]", ['éa', 'ÉA', 'a']],
  [
    "[starts_with('ab', 'a'), starts_with('ab', 'b'), ends_with('ab', 'b'), ends_with('ab', 'a')]",
    [true, false, true, false],
  ],
  ["replace('a.b.c', '.', '$&')", 'a$&b$&c'],
  ["split('a,,b', ',')", ['a', '', 'b']],
  ["[join([1, 'a'], '-'), join([1, 2])]", ['1-a', '12']],
  [String.raw`[regex('id=12;', 'id=(\d+)'), regex('id=12;', '\d+'), regex('b', '(a)|(b)')]`, ['12', '12', 'b']],
  ["[int('007'), int(-2.9), int([' 3 ']), int('9007199254740993'), int(-0.5)]", [7, -2, 3, 9007199254740993n, 0]],
  ["[float('2.5'), div('7', [2])]", [2.5, 3.5]],
  [
    "[range(3), range('1', ['3']), range(5, 0, -2), range(3, 1), range(0, 5, 2)]",
    [[0, 1, 2], [1, 2], [5, 3, 1], [], [0, 2, 4]],
  ],
  ['range(9007199254740993, 9007199254740995)', [9007199254740993n, 9007199254740994n]],
  ['[abs(-2), abs(2.5), abs(-9007199254740993)]', [2, 2.5, 9007199254740993n]],
  ['[round(2.5), round(-2.5), round(1.005, 2), round(-0.1), round(1.26, digits=1)]', [3, -3, 1.01, 0, 1.3]],
  ['[sum([]), sum([1, 2.5]), sum([9007199254740991, 2])]', [0, 3.5, 9007199254740993n]],
  ["[len('a🙂'), len([1]), length({a: 1, b: 2})]", [2, 1, 2]],
  [
    "[type(1), type(''), type(null), type(true), type([]), type({})]",
    ['number', 'string', 'null', 'boolean', 'list', 'map'],
  ],
  ['[keys({a: 1}), values({a: 1})]', [['a'], [1]]],
  ["[first([1, 2]), last([1, 2]), min([2, 1, 3]), max(['a', 'c', 'b'])]", [1, 2, 1, 'c']],
  [
    '[sort([10, 9, 1]), reverse([1, 2]), flatten([[1, [2]], 3])]',
    [
      [1, 9, 10],
      [2, 1],
      [1, [2], 3],
    ],
  ],
  ['[find([1, 2], x => x > 1), filter([1, 2], x => x > 1), map([1, 2], x => -x)]', [2, [2], [-1, -2]]],
  ['[contains([{a: 1, b: 2}], {a: 1}), same_items([1, 2], [2, 1])]', [true, true]],
  ["unique([1, '1', 1, {a: 1, b: 2}, {b: 2, a: 1}])", [1, '1', { a: 1, b: 2 }]],
  ['[all([true, true]), all([true, false]), any([false, true]), any([])]', [true, false, true, false]],
  ["[slice([1, 2, 3], 1), slice('a🙂c', 0, -1)]", [[2, 3], 'a🙂']],
  ["pluck([{a: 1}, {a: 2}], 'a')", [1, 2]],
  ["to_json({a: [9007199254740993, 'é\"']})", '{"a":[9007199254740993,"é\\""]}'],
  ["from_json('[9007199254740993, 1.5]')", [9007199254740993n, 1.5]],
  ["[base64('é?'), from_base64('w6k/'), from_base64('w6k_')]", ['w6k/', 'é?', 'é?']],
  ["base64(from_base64('/wA='))", '/wA='],
  ["url_encode('a b&é')", 'a%20b%26%C3%A9'],
  ["sha256('abc')", 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad'],
  ["sha256('abc', 'base64')", 'ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0='],
  // The second case of RFC 4231.
  [
    "'what do ya want for nothing?' | hmac_sha256('Jefe')",
    '5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843',
  ],
  ['[uuid(), uuid() == uuid()]', [matching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/), false]],
  ['pipeline_uuid()', 'the-test-uuid'],
  ['[random_int(3, 3), random_int(max=0), random_int(1, 2) in [1, 2]]', [3, 0, true]],
  ["[now(), now('date')]", [matching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/), matching(/^\d{4}-\d\d-\d\d$/)]],
  ["[len(string(now('unix'))), len(string(now('ms')))]", [10, 13]],
  ["[jsonpath({a: [1]}, '$.a[0]'), jsonpath({a: [1]}, '$.a[*]')]", [1, [1]]],
  ["xpath('<a><b>x</b></a>', '//b') == 'x'", true],
];

const OF_TASKS = [
  "output_body('a task', '$.id') == 7",
  "'a task' | output_body | jsonpath('$.id') == 7",
  "output_headers('a task', '$.Content-Type') == 'application/json'",
  "output_status_code('a task') == output_status_code('self')",
  "ends_with(input_url('a task'), '/first')",
  "input_headers('a task', '$.X-Trace') == 'T'",
  "input_body('a task') == {n: 1}",
  "config_body('a task', '$.n') == 1",
];

test.each(VALUES)('%s', async (text, value) => expect(await evaluateText(text)).toEqual(value));

test('the functions of API Compose read another task, which then runs first', async () => {
  const { url, requests } = await serve(() => ({ id: 7 }));
  const tasks = [
    { id: 'second', url: '/second', expect: { assert: OF_TASKS } },
    {
      id: 'a task',
      method: 'post',
      url: '/first',
      headers: { 'X-Trace': 'T' },
      json: { n: 1 },
      extract: { body: '$.id' },
    },
  ];
  const { faults, steps } = await run(JSON.stringify({ tasks }), { baseUrl: url });
  expect(faults).toEqual([]);
  expect(steps[1].checks.filter(({ kind }) => kind === 'assert')).toHaveLength(OF_TASKS.length);
  expect(requests.map((request) => request.url)).toEqual(['/first', '/second']);
});

// See decoders.test.ts.
const NEED_A_SUITE = ['file()'];

test('every function is tried above', () => {
  const tried = [...VALUES.map(([text]) => text), ...OF_TASKS, ...NEED_A_SUITE].join(' ');
  expect([...FUNCTIONS.keys()].filter((name) => !new RegExp(`\\b${name}\\(`).test(tried))).toEqual([]);
});

test.each([
  ['lenn([])', 'unknown-function «lenn» unknown function "lenn"; did you mean "len"?'],
  ['len(1, 2)', 'arguments «2» len(value) takes 1 argument, found 2'],
  ["split('a')", 'split(text, separator) needs a value for "separator"'],
  ['round(1, digit=1)', 'has no parameter "digit"; did you mean "digits"?'],
  ['round(1, number=1)', '"number" is given twice'],
  ['round(1.5, 400)', 'expected a number of digits from 0 to 100'],
  ['len(null)', 'expected text, a list or a map, found null'],
  ['lower(1)', 'expected text, found 1 (number)'],
  ["int('7a')", 'expected a number, found "7a" (string)'],
  ["int('')", 'expected a number'],
  ['int([1, 2])', 'expected a number'],
  ['range(1, 2, 0)', 'the step of a range cannot be 0'],
  ['range(1000001)', 'limit «range(1000001)» a range may have 1,000,000 items'],
  ['first([])', 'missing-value «first([])» the list is empty'],
  ['all([])', 'the list is empty'],
  ['any([1])', 'expected true or false'],
  ["sort([1, 'a'])", 'in order'],
  ["sum(['1'])", 'expected a number'],
  ["pluck([{a: 1}, {}], 'a')", 'item 1 has no field "a"'],
  ["regex('b', '(a)?b')", 'missing-value'],
  ["from_json('{')", 'not valid JSON'],
  ["from_base64('a!')", 'expected base64'],
  ["sha256('a', 'HEX')", "expected 'hex', 'base64' or 'base64url'"],
  ["now('%Y')", "expected 'iso', 'date', 'unix', 'ms' or 'fix'"],
  ['random_int(2, 1)', 'expected a maximum of at least 2'],
  [
    'join(range(1000000), join(range(1000)))',
    'limit «join(range(1000000), join(range(1000)))» this value is too large',
  ],
])('%s is an error', async (text, fault) => expect(await describeError(() => evaluateText(text))).toContain(fault));
