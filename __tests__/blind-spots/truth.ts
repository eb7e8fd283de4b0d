// What --blind-spots claims, found the slow way: a server really gives each changed response, and the suite runs again.
import { once } from 'node:events';
import { request as sendRequest } from 'node:http';
import { BlindSpotTracer } from '../../src/blind-spots/index.js';
import {
  listConfirmingEdits,
  listTypeEdits,
  REMOVED,
  remove,
  toNull,
  toOneNewValue,
  toOtherValue,
} from '../../src/blind-spots/changes/edits.js';
import { runSuite } from '../../src/engine/run-suite.js';
import { loadMaskedSuite } from '../../src/job/load-masked-suite.js';
import { childPath } from '../../src/language/preview.js';
import { Payload } from '../../src/protocols/payload.js';
import { Secrets } from '../../src/results/masking/secrets.js';
import { serve } from '../support/server.js';

const NOT_RECORDED = 599;
const toLabel = (level, isWhole) => (isWhole ? level : `${level}, some items`);
const LEVELS = ['unchecked', ...['used', 'presence', 'type', 'value'].flatMap((level) => [toLabel(level), level])];
const OUTCOMES = ['missed', 'used', 'broken', 'caught'];
const isFailure = (outcome) => outcome === 'caught' || outcome === 'broken';
const NOT_CHECKS = ['request', 'repeat', 'extract'];
const HOP_HEADERS = ['connection', 'content-length', 'transfer-encoding', 'keep-alive'];

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

/** Passes requests on to `upstream` once, and from then on answers from what it kept. */
async function startReplayServer(upstream) {
  const kept = new Map();
  const state = { isRecording: true, hops: new Map(), change: undefined, hasOtherRequest: false };
  const server = await serve(async (request, response) => {
    const tag = request.headers['x-call'] ?? `${request.url} ${request.text}`;
    const hop = request.headers['x-call'] ? (state.hops.get(tag) ?? 0) : 0;
    state.hops.set(tag, hop + 1);
    if (state.isRecording) {
      // Not fetch, which would replace the Host header that a signature covers.
      const { method, headers: sent } = request;
      const [reply] = await once(
        sendRequest(upstream + request.url, { method, headers: sent }).end(request.bytes),
        'response',
      );
      const headers = Object.entries(reply.headers).filter(([name]) => !HOP_HEADERS.includes(name));
      const bytes = Buffer.concat(await reply.toArray());
      kept.set(tag, [
        ...(kept.get(tag) ?? []).slice(0, hop),
        { status: reply.statusCode, headers: Object.fromEntries(headers), bytes },
      ]);
    }
    let reply = kept.get(tag)?.[hop];
    if (!reply) {
      state.hasOtherRequest = true;
      reply = { status: NOT_RECORDED, headers: {}, bytes: '' };
    } else if (state.change?.tag === tag && hop === kept.get(tag).length - 1) {
      reply = { ...reply, ...state.change.reply };
    }
    response.writeHead(reply.status, reply.headers).end(reply.bytes);
  });
  return { url: server.url, requests: server.requests, state };
}

/** Names each call in a header, by all that it sends. The attempts of a retry share a name, so the last one lasts. */
function createHooks({ url: serverUrl, state }, calls = new Map()) {
  const foreignResponses = new Map();
  const numbers = new Map();
  const hooksFor = (counts) => ({
    async send(prepared, task, context) {
      const { method, url, headers, body } = prepared.request;
      const sent = JSON.stringify([method, url, headers.filter(([name]) => !/^cookie$/i.test(name)), body?.text]);
      const key = `${context.test.id} ${task.id} ${sent.replace(/pipeproof-[\da-f-]{36}/g, '')}`;
      const isRetried = task.retry || context.attemptSteps.length > 0;
      counts.set(key, isRetried ? 0 : (counts.get(key) ?? 0) + 1);
      const numbered = `${key} ${counts.get(key)}`;
      if (!numbers.has(numbered)) numbers.set(numbered, String(numbers.size));
      const tag = numbers.get(numbered);
      // A changed response may name any address, so nothing but the replaying server is called again.
      if (prepared.http?.call.url.origin !== serverUrl) {
        if (state.isRecording) foreignResponses.set(tag, await prepared.send());
        state.hasOtherRequest ||= !foreignResponses.has(tag);
        return foreignResponses.get(tag) ?? { status: NOT_RECORDED, headers: [], body: Payload.EMPTY };
      }
      state.hops.delete(tag);
      prepared.http.call.headers.push(['x-call', tag]);
      const response = await prepared.send();
      if (state.isRecording) calls.set(tag, { tag, task, response });
      return response;
    },
  });
  return { calls, next: () => hooksFor(new Map()) };
}

/** Path → the places of its values. A key is folded only where the analysis has a `*` and not that key. */
function listFields(value, claimedPaths, path = '$', keys = [], fields = new Map()) {
  const isClaimed = (prefix) =>
    claimedPaths.some((other) => `${other}.`.replaceAll('[', '.[').startsWith(`${prefix}.`.replaceAll('[', '.[')));
  fields.set(path, [...(fields.get(path) ?? []), keys]);
  if (Array.isArray(value)) {
    value.forEach((item, index) => listFields(item, claimedPaths, `${path}[*]`, [...keys, index], fields));
  } else if (isObject(value)) {
    for (const [key, item] of Object.entries(value)) {
      const isFolded = !isClaimed(childPath(path, key)) && isClaimed(`${path}.*`);
      listFields(item, claimedPaths, isFolded ? `${path}.*` : childPath(path, key), [...keys, key], fields);
    }
  }
  return fields;
}

/** Each change is a list of places and an edit. */
function changeText(text, changes) {
  const holder = [JSON.parse(text)];
  let hasChanged = false;
  for (const [places, edit] of changes) {
    for (const keys of places) {
      const [last, ...outer] = [0, ...keys].reverse();
      const parent = outer.reduceRight((value, key) => value[key], holder);
      const value = edit(parent[last]);
      if (value === undefined || (value === REMOVED && Array.isArray(parent))) continue;
      if (value === REMOVED) delete parent[last];
      else parent[last] = value;
      hasChanged = true;
    }
  }
  return hasChanged ? JSON.stringify(holder[0]) : undefined;
}

const listValues = ({ response }, places) =>
  places.map((keys) => keys.reduce((parent, key) => parent[key], response.body.json));

function pickBest(results) {
  const toRank = ({ outcome, isWhole }) => OUTCOMES.indexOf(outcome) * 2 + Number(isWhole);
  return results.reduce((best, result) => (toRank(result) > toRank(best) ? result : best));
}

/**
 * Gives `claimed` and `found`: for each task, path → level, and the status under `status`. With `groupsUnchecked`, the
 * fields that are claimed to be unchecked are changed together, and one by one only if the suite notices that.
 */
export async function compareWithTruth(
  upstream,
  options,
  { strict = false, maxSingles = 5, groupsUnchecked = false } = {},
) {
  const server = await startReplayServer(upstream);
  const { suite, problems } = await loadMaskedSuite({ variables: {}, ...options, baseUrl: server.url }, new Secrets());
  if (!suite) throw new Error(JSON.stringify(problems));
  const hooks = createHooks(server);
  const runOnce = (tracer) =>
    runSuite(suite, { secrets: new Secrets(), onEvent() {}, hooks: hooks.next(), strict, tracer });
  const first = await runOnce(new BlindSpotTracer());
  const requestCount = server.requests.length;
  server.state.isRecording = false;

  async function serveChanged(tag, reply) {
    Object.assign(server.state, { change: { tag, reply }, hasOtherRequest: false });
    server.requests.length = 0;
    const { tests, problems: warnings } = await runOnce();
    const failures = tests
      .flatMap(({ steps }) => steps)
      .filter(({ status, response }) => status === 'failed' && response?.status !== NOT_RECORDED)
      .flatMap(({ checks }) => checks.filter(({ passed }) => !passed));
    if (failures.some(({ kind }) => !NOT_CHECKS.includes(kind))) return 'caught';
    if (strict && warnings.length > first.problems.length) return 'caught';
    if (server.state.hasOtherRequest) return 'used';
    return failures.length > 0 ? 'broken' : 'missed';
  }

  const serveEdit = ({ tag, response }, ...changes) => {
    const bytes = changeText(response.body.text, changes);
    return bytes === undefined ? undefined : serveChanged(tag, { bytes });
  };

  /** The strongest outcome of changing all items and each alone, and whether each alone has it too. */
  async function tryEdit(call, places, edit) {
    const outcomes = [(await serveEdit(call, [places, edit])) ?? 'missed'];
    for (const keys of places.length > 1 ? places.slice(0, maxSingles) : []) {
      if (outcomes.includes('caught') && outcomes.slice(1).some((outcome) => !isFailure(outcome))) break;
      // An empty list cannot be emptied, but it still shows whether anything looks at that item.
      const isIgnored = async () => outcomes[0] !== 'missed' && (await areAllMissed(call, [[keys]]));
      outcomes.push((await serveEdit(call, [[keys], edit])) ?? ((await isIgnored()) ? 'missed' : undefined));
    }
    const outcome = OUTCOMES.findLast((one) => outcomes.includes(one));
    return { outcome, isWhole: outcomes.slice(1).every((one) => !one || one === outcome || isFailure(one)) };
  }

  async function tryValues(call, places) {
    const values = listValues(call, places);
    let result = await tryEdit(call, places, toOtherValue);
    if (!isFailure(result.outcome) && places.length > 1) {
      result = pickBest([result, await tryEdit(call, places, toOneNewValue(values))]);
    }
    for (const edit of isFailure(result.outcome) ? listConfirmingEdits(values) : []) {
      const confirmation = await tryEdit(call, places, edit);
      if (!isFailure(confirmation.outcome)) return confirmation;
    }
    return result;
  }

  async function findLevel(call, places) {
    const value = await tryValues(call, places);
    if (isFailure(value.outcome)) return toLabel('value', value.isWhole);
    const results = [value];
    const editsByLevel = { type: listTypeEdits(listValues(call, places)), presence: [remove, toNull] };
    for (const [level, edits] of Object.entries(editsByLevel)) {
      for (const edit of edits) {
        const result = await tryEdit(call, places, edit);
        if (result.outcome !== 'broken' || value.outcome !== 'used') results.push(result);
        if (results.some(({ outcome, isWhole }) => isFailure(outcome) && isWhole)) return level;
      }
      if (results.some(({ outcome }) => isFailure(outcome))) return toLabel(level, false);
    }
    const { outcome, isWhole } = value.outcome === 'used' ? value : pickBest(results);
    return outcome === 'used' ? toLabel('used', isWhole) : 'unchecked';
  }

  /** Makes each kind of change to all of these fields in one response, none of which may be inside another. */
  async function areAllMissed(call, placesByField) {
    const toEdits = (values) => [toOtherValue, toOneNewValue(values), remove, toNull, ...listTypeEdits(values)];
    const edits = placesByField.map((places) => toEdits(listValues(call, places)));
    for (let index = 0; edits.some((list) => index < list.length); index++) {
      const changes = placesByField.map((places, at) => [places, edits[at][index] ?? (() => undefined)]);
      if (((await serveEdit(call, ...changes)) ?? 'missed') !== 'missed') return false;
    }
    return true;
  }

  async function findStatusLevel({ tag, response: { status } }) {
    const fails = async (other) => ['caught', 'broken'].includes(await serveChanged(tag, { status: other }));
    if (!(await fails(status < 400 ? 500 : 200))) return 0;
    return (await fails(status < 400 ? (status === 200 ? 201 : 200) : status === 400 ? 404 : 400)) ? 2 : 1;
  }

  const unchanged = await serveChanged();
  const notPassed = first.tests.filter(({ status }) => status === 'failed');
  if (unchanged !== 'missed' || notPassed.length > 0) throw new Error(`${unchanged}: ${JSON.stringify(notPassed)}`);
  // The analysis ran while the server was recording, so a request of its own would have been counted.
  const extraRequests = requestCount - server.requests.length;

  const claimed = {};
  for (const { file, task, fields, status } of first.blindSpots.tasks) {
    const labels = fields.map(({ path, level, someItems }) => [path, toLabel(level, !someItems)]);
    claimed[`${file}::${task}`] = { status, ...Object.fromEntries(labels) };
  }
  const found = {};
  const calls = [...hooks.calls.values()].filter(({ response }) => response.body.json !== undefined);
  for (const [name, taskCalls] of groupByTask(calls)) {
    const claimedPaths = Object.keys(claimed[name] ?? {});
    const fieldsByCall = taskCalls.map((call) => [call, listFields(call.response.body.json, claimedPaths)]);
    const paths = fieldsByCall.flatMap(([, fields]) => [...fields.keys()]);
    const hasFields = (path) => paths.some((other) => other.startsWith(`${path}.`) || other.startsWith(`${path}['`));
    const levels = {};
    let status = 0;
    for (const [call, fields] of fieldsByCall) {
      if (status < 2) status = Math.max(status, await findStatusLevel(call));
      const isGrouped = (path) => groupsUnchecked && claimed[name]?.[path] === 'unchecked' && !fields.has(`${path}[*]`);
      const group = [...fields].filter(([path]) => isGrouped(path)).map(([, places]) => places);
      const isGroupMissed = await areAllMissed(call, group);
      for (const [path, places] of fields) {
        if (hasFields(path) || levels[path] === 'value' || (path === '$' && isObject(call.response.body.json)))
          continue;
        const level = isGroupMissed && isGrouped(path) ? 'unchecked' : await findLevel(call, places);
        levels[path] = LEVELS[Math.max(LEVELS.indexOf(levels[path]), LEVELS.indexOf(level))];
      }
    }
    found[name] = { status: ['unchecked', 'class', 'exact'][status], ...levels };
  }
  return { claimed, found, extraRequests, blindSpots: first.blindSpots };
}

function groupByTask(calls) {
  const groups = new Map();
  for (const call of calls) {
    const name = `${call.task.span.source.name}::${call.task.id}`;
    groups.set(name, [...(groups.get(name) ?? []), call]);
  }
  return groups;
}
