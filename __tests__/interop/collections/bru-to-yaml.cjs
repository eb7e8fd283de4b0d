// Converts the collection in the working directory to YAML, with Bruno's own writer.
const { readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const store = require('@usebruno/filestore');

const [bru, yml] = [{ format: 'bru' }, { format: 'yml' }];
const config = JSON.parse(readFileSync('bruno.json', 'utf8'));
rmSync('bruno.json');

for (const path of readdirSync('.', { recursive: true }).filter((name) => name.endsWith('.bru'))) {
  const text = readFileSync(path, 'utf8');
  const target = path.replace(/bru$/, 'yml');
  rmSync(path);
  if (path === 'collection.bru') {
    writeFileSync('opencollection.yml', store.stringifyCollection(store.parseCollection(text, bru), config, yml));
  } else if (path.endsWith('folder.bru')) {
    writeFileSync(target, store.stringifyFolder(store.parseFolder(text, bru), yml));
  } else if (path.startsWith('environments')) {
    writeFileSync(target, store.stringifyEnvironment({ ...store.parseEnvironment(text, bru), name: 'local' }, yml));
  } else {
    writeFileSync(target, store.stringifyRequest(store.parseRequest(text, bru), yml));
  }
}
