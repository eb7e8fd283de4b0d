// The floor: each workload's requests and checks on bare undici, with no YAML and no report.
// Usage: node floor.cjs WORKLOAD URL
const { Pool } = require('undici');

const [workload, origin] = process.argv.slice(2);
const pool = new Pool(origin, { connections: workload === 'fan' ? 16 : 1 });

function check(holds) {
  if (!holds) throw new Error('a check failed');
}

async function get(path) {
  const response = await pool.request({ path, method: 'GET' });
  check(response.statusCode === 200);
  return response.body.json();
}

const WORKLOADS = {
  one: async () => check((await get('/item/1')).id === 1),
  async chain() {
    let item = { next: 1 };
    for (let id = 1; id <= 1000; id++) check((item = await get(`/item/${item.next}`)).id === id);
  },
  async fan() {
    const ids = (await get('/list/200')).results.map(({ id }) => id);
    check(ids[0] === 1);
    const lane = async () => {
      for (let id = ids.shift(); id; id = ids.shift()) check((await get(`/slow/${id}`)).id === id);
    };
    await Promise.all(Array.from({ length: 16 }, lane));
  },
  async big() {
    const isValid = new (require('ajv'))().compile(require('./item-list.schema.json'));
    const items = await get('/big/54000');
    check(items[0].id === 1 && isValid(items));
  },
};

WORKLOADS[workload]().finally(() => pool.close());
