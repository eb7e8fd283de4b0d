// Small suites over one fixed API, put together by a seed from the ways in which a response can be read.

export function answer({ url }) {
  const [, route, id] = url.split('?')[0].split('/');
  if (route === 'order') {
    const items = [
      { sku: 'a1', price: 5 },
      { sku: 'b2', price: 7 },
      { sku: 'c3', price: 5 },
    ];
    return { id: 7, state: 'paid', total: 17, gift: false, note: null, owner: { name: 'Ada' }, items };
  }
  if (route === 'page') return { next: id === '1' ? '/page/2' : null, size: 2 };
  return { ok: true };
}

const OWN_CHECKS = [
  'body: { state: paid }',
  'body: { note: null, owner: { name: Ada } }',
  'status: 200',
  'schema: { required: [id, gift], properties: { total: { type: number }, note: { type: [string, "null"] } } }',
  'schema: { properties: { items: { minItems: 1, items: { required: [sku], properties: { price: { maximum: 7 } } } } } }',
  'rules: { id: { type: integer }, state: { allowed: [paid] } }, rules_options: { allow_unknown: true }',
  `assert: ['body.items[1].price == 7']`,
  `assert: ['"Ada" in text']`,
  `assert: [{ when: body.gift, that: body.total == 0 }, body.id is defined]`,
  `assert: ['all(body.items, item => item.price > 0)']`,
  `assert: ['body.items[0].price == body.items[2].price', 'len(unique(skus)) == 3']`,
];

const ASSERTIONS = [
  'order.body.total == sum(map(order.body.items, item => item.price))',
  '"b2" in order.skus',
  'order.owner.name != "Bob"',
  'order.body.gift is defined',
  'default(order.body.state, "paid") == "paid"',
  'any(order.body.items, item => item.price == 5)',
  'len(order.body.items) > 1',
];

const STEPS = [
  'ping(order.id)',
  'ping(order.body.items[0].sku)',
  '[order.skus] * [ping($1)]',
  '[order.body.items] * [assert($1.price < 8)]',
  '(ping(1) if order.body.gift else ping(2))',
  '(ping(order.body.state) & assert(order.body.note == null))',
  'echo(order.owner)',
  'is_positive(order.body.total)',
  'guarded(order.body.gift)',
  'page() >> assert(page.size == [2, 2])',
];

const HELPERS = `
  - { id: ping, single: false, params: [x], url: '/ping/{{ x }}' }
  - { id: echo, single: false, params: [x], method: post, url: /ping, json: '{{ x }}' }
  - { id: is_positive, single: false, params: [n], let: { double: '{{ n * 2 }}' }, pipeline: assert(double > 0) }
  - { id: guarded, single: false, params: [flag], when: not flag, url: /ping }
  - id: page
    single: false
    params: { path: /page/1 }
    url: '{{ path }}'
    repeat: { while: body.next != null, with: { path: '{{ body.next }}' } }
    extract: { size: $.size }`;

export function generateSuite(seed) {
  let state = seed * 7919 + 13;
  const pick = (choices) => {
    state = (state * 48271) % 2147483647;
    return choices[Math.floor(state / 7) % choices.length];
  };
  const role = pick(['called', 'fixture', 'test', 'setup']);
  const steps = [pick(STEPS), pick(ASSERTIONS)];
  const reading = `assert(${steps[1]}) >> ${steps[0]}`;
  return `${role === 'setup' ? 'setup: order()' : ''}
${role === 'setup' ? pick(['', `teardown: 'assert(${pick(ASSERTIONS)})'`]) : ''}
tasks:
  - id: order
    single: ${role === 'test'}
    url: /order
    ${pick(['', 'retry: { attempts: 2, delay: 0ms }'])}
    extract: { id: $.id, skus: '$.items[*].sku', owner: $.owner }
    expect: { ${pick(OWN_CHECKS)} }
  - id: reader
    pipeline: '${role === 'called' ? 'order() >> ' : ''}${reading}'${HELPERS}
`;
}
