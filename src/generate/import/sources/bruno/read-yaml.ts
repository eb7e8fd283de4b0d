import type { DataNode } from '../collections/data-node.js';
import type {
  BrunoBody,
  BrunoEnvironment,
  BrunoFolder,
  BrunoLevel,
  BrunoPart,
  BrunoRequest,
  BrunoScript,
  BrunoVariable,
  Row,
} from './model.js';
import { readYamlAuth } from './read-yaml-auth.js';
import { parseTypedValue } from './typed-value.js';

const SCRIPT_TYPES = { before: 'before-request', after: 'after-response', tests: 'tests' };

/** `opencollection.yml` or `folder.yml`. */
export function readYamlLevel(root: DataNode): BrunoLevel {
  const defaults = root.expectMap().get('request').expectMap();
  return readLevel(root, defaults, defaults);
}

/** A collection in one file has its folders and requests under `items`. */
export function addYamlItems(root: DataNode, folder: BrunoFolder): void {
  for (const item of root.get('items').items()) {
    if (item.get('info', 'type').value === 'folder' || item.get('items').exists) {
      const level = readYamlLevel(item);
      const inner = { directoryName: level.name, level, folders: [], requests: [] };
      folder.folders.push(inner);
      addYamlItems(item, inner);
    } else {
      const request = readYamlRequest(item, '');
      if (request) folder.requests.push(request);
    }
  }
}

/** Undefined for one of Bruno's apps or script files. */
export function readYamlRequest(root: DataNode, fallbackName: string): BrunoRequest | undefined {
  const type = root.get('info', 'type').text() || root.get('type').text() || 'http';
  if (type === 'app' || type === 'script') return undefined;
  const request = root.get(type).expectMap();
  const runtime = root.get('runtime').expectMap();
  const level = readLevel(root, request, runtime);
  const bodyNode = request.get('body');
  const body = type === 'graphql' ? readGraphql(bodyNode) : readBody(bodyNode);
  const bodyType = bodyNode.get('type').text();
  const isUnknownBody = !body && bodyNode.exists && bodyType !== 'none';
  const unknownBody = { name: `body: ${bodyType}`, value: '', place: bodyNode.place };
  const params = request.get('params').enabledItems();
  return {
    ...level,
    name: level.name || fallbackName,
    type,
    description: root.get('docs').description() ?? root.get('info', 'description').description(),
    method: request.get('method').text() || (type === 'graphql' ? 'POST' : 'GET'),
    url: { value: request.get('url').text(), place: request.get('url').place },
    pathParams: params.filter((param) => param.get('type').value === 'path').map(toRow),
    body,
    assertions: runtime.get('assertions').enabledItems().map(toAssertion),
    settings: readSettings(root.get('settings')),
    unknown: [...level.unknown, ...(isUnknownBody ? [unknownBody] : [])],
  };
}

export function readYamlEnvironment(root: DataNode, fileName?: string): BrunoEnvironment {
  const external = root.get('externalSecrets', 'variables').enabledItems();
  const secrets = external.map((secret) => ({ ...toRow(secret), value: '', isSecret: true }));
  return {
    name: fileName ?? root.get('name').text(),
    place: root.place,
    extends: listTexts(root.expectMap().get('extends')),
    variables: [...root.get('variables').enabledItems().map(toVariable), ...secrets],
  };
}

function readLevel(root: DataNode, request: DataNode, runtime: DataNode): BrunoLevel {
  const sequence = root.get('info', 'seq').value;
  const actions = runtime.get('actions').enabledItems();
  const isWrite = (action: DataNode): boolean =>
    action.get('type').value === 'set-variable' && action.get('phase').value === 'after-response';
  const scripts = runtime.get('scripts').items();
  const isKnownScript = (script: DataNode): boolean =>
    Object.values(SCRIPT_TYPES).includes(script.get('type').text());
  const findScript = (type: string): BrunoScript | undefined => {
    const script = scripts.findLast(
      (node) => node.get('type').value === type && node.get('code').text() !== '',
    );
    return script && toScript(script.get('code'));
  };
  const unknown = [
    ...actions.filter((node) => !isWrite(node)),
    ...scripts.filter((node) => !isKnownScript(node)),
  ];
  const auth = request.get('auth').exists ? request.get('auth') : runtime.get('auth');
  return {
    name: root.get('info', 'name').text(),
    place: root.place,
    sequence: typeof sequence === 'number' ? sequence : undefined,
    tags: listTexts(root.get('info', 'tags')),
    headers: request.get('headers').enabledItems().map(toRow),
    auth: readYamlAuth(auth),
    variables: runtime.get('variables').enabledItems().map(toVariable),
    responseVariables: actions.filter(isWrite).map((action) => ({
      name: action.get('variable', 'name').text(),
      value: action.get('selector', 'expression').text(),
      place: action.place,
    })),
    scripts: {
      before: findScript(SCRIPT_TYPES.before),
      after: findScript(SCRIPT_TYPES.after),
      tests: findScript(SCRIPT_TYPES.tests),
    },
    unknown: unknown.map((node) => ({
      name: node.get('type').text(),
      value: node.get('code').text(),
      place: node.place,
    })),
  };
}

function listTexts(node: DataNode): string[] {
  return (Array.isArray(node.value) ? node.items() : [node])
    .map((item) => item.text())
    .filter(Boolean);
}

function toRow(entry: DataNode): Row {
  return { name: entry.get('name').text(), value: entry.get('value').text(), place: entry.place };
}

function toVariable(entry: DataNode): BrunoVariable {
  if (entry.get('secret').value === true) return { ...toRow(entry), value: '', isSecret: true };
  const data = entry.get('value', 'data');
  if (!data.exists) return toRow(entry);
  const typed = parseTypedValue(entry.get('value', 'type').text(), data.text());
  return { ...toRow(entry), value: data.text(), typed };
}

function toAssertion(entry: DataNode): Row {
  const value = `${entry.get('operator').text()} ${entry.get('value').text()}`.trim();
  return { name: entry.get('expression').text(), value, place: entry.place };
}

function toScript(code: DataNode): BrunoScript {
  const { place } = code;
  if (!code.isLiteralBlock) return { code: code.text(), place, isInline: true };
  return { code: code.text(), place: { ...place, line: place.line + 1 } };
}

function readSettings(settings: DataNode): Row[] {
  if (!settings.exists) return [];
  const rows = settings.keys().map((name) => {
    const node = settings.get(name);
    return { name, value: listTexts(node).join(','), place: node.place };
  });
  // Unlike in a `.bru` file, it is on unless it is switched off.
  return [{ name: 'encodeUrl', value: 'true', place: settings.place }, ...rows];
}

function readGraphql(body: DataNode): BrunoBody {
  const [query, variables] = [body.get('query').text(), body.get('variables').text()];
  return { mode: 'graphql', query, variables, place: body.place };
}

function readBody(body: DataNode): BrunoBody | undefined {
  const [type, data, { place }] = [body.get('type').text(), body.get('data'), body];
  switch (type) {
    case 'json':
    case 'text':
    case 'xml':
    case 'sparql':
      return { mode: type, text: data.text(), place };
    case 'form-urlencoded':
      return { mode: 'form', parts: data.enabledItems().map(toRow), place };
    case 'multipart-form':
      return { mode: 'multipart', parts: data.enabledItems().map(toPart), place };
    case 'file': {
      const selected = data.items().filter((entry) => entry.get('selected').value === true);
      const parts = selected.map((entry) => ({
        ...toPart(entry),
        files: listTexts(entry.get('filePath')),
      }));
      return { mode: 'file', parts, place };
    }
    default:
      return undefined;
  }
}

function toPart(entry: DataNode): BrunoPart {
  const files = entry.get('type').value === 'file' ? listTexts(entry.get('value')) : undefined;
  return { ...toRow(entry), files, contentType: entry.get('contentType').text() };
}
