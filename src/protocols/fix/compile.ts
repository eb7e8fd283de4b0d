import type { LoadContext } from '../../fields/context.js';
import type { FieldValues } from '../../fields/field.js';
import { childOf, isEmpty, type MapNode } from '../../fields/node.js';
import { withSpan } from '../../language/errors.js';
import type { Scope } from '../../language/evaluation/scope.js';
import { DEFAULT_TIMEOUT_MS, getRequired } from '../common-fields.js';
import type { ProtocolContext } from '../context.js';
import { Deadline, interruptedError } from '../deadline.js';
import type { PreparedRequest, PrepareRequest, Response } from '../protocol.js';
import type { Renderable } from '../script/script-field.js';
import { Dictionary } from './dictionary.js';
import { runExchange, type ExchangeOptions } from './exchange.js';
import { addPasswords } from './format.js';
import { buildLogon } from './logon.js';
import type { MessageTemplate } from './message-template.js';
import type { FIX_KEYS } from './protocol.js';
import { replayExchange } from './replay.js';
import { SessionState } from './session-state.js';
import { toWireFields, type WrittenField } from './written-fields.js';

type FixConfig = FieldValues<typeof FIX_KEYS>;

export async function compileTask(
  config: FixConfig,
  task: MapNode,
  context: LoadContext,
): Promise<PrepareRequest> {
  rejectUnusedTls(task, context);
  rejectHttpChecks(task, context);
  const dictionary = await loadDictionary(config, context);
  // After an error in "dictionary", every name would be reported too.
  if (!('dictionary' in config) || dictionary.tags.size > 0) {
    await config.logon?.check(dictionary, context);
    for (const action of config.messages ?? []) {
      await (action.kind === 'send' ? action.message : action.pattern)?.check(dictionary, context);
    }
  }
  return (scope, protocolContext) => prepare(config, dictionary, scope, protocolContext);
}

/** Its author would believe that the password is encrypted. */
function rejectUnusedTls(task: MapNode, context: LoadContext): void {
  const url = childOf(task, 'url');
  const tls = task.entries.get('tls');
  if (!tls || url?.kind !== 'scalar' || !url.snippet.text.startsWith('tcp://')) return;
  context.report('conflicting-keys', '"tls" needs a "url" that starts with tls://', tls.key.span);
}

/** A status could never match, and a header that must be absent always would. */
function rejectHttpChecks(task: MapNode, context: LoadContext): void {
  const expect = childOf(task, 'expect');
  if (!expect || isEmpty(expect)) return;
  const status = expect.kind === 'map' ? childOf(expect, 'status') : expect;
  const headers = expect.kind === 'map' ? expect.entries.get('headers') : undefined;
  const advice = 'check fields with "receive", or with "body" under "expect"';
  const isNumeric = status?.kind === 'scalar' && /^\d/.test(status.snippet.text);
  if (isNumeric || status?.kind === 'list') {
    context.report('invalid-value', `FIX has no status; ${advice}`, status.span);
  }
  if (headers) context.report('invalid-value', `FIX has no headers; ${advice}`, headers.key.span);
}

async function loadDictionary(
  { dictionary }: FixConfig,
  context: LoadContext,
): Promise<Dictionary> {
  if (!dictionary) return new Dictionary();
  const { value: sources, span } = dictionary;
  const { readDictionary } = await import('./read-dictionary.js');
  const key = `fix dictionary ${JSON.stringify(sources.map(({ path }) => path))}`;
  try {
    return context.once(key, () => readDictionary(sources));
  } catch (error) {
    throw withSpan(error, span);
  }
}

async function prepare(
  config: FixConfig,
  dictionary: Dictionary,
  scope: Scope,
  context: ProtocolContext,
): Promise<PreparedRequest> {
  const bind = (template: MessageTemplate | undefined): Renderable<WrittenField[]> => ({
    async render(messageScope) {
      const fields = (await template?.render(messageScope, dictionary)) ?? [];
      addPasswords(toWireFields(fields), dictionary, context.secrets);
      return fields;
    },
  });
  const url = await getRequired(config, 'url')(scope);
  const version = await getRequired(config, 'version')(scope);
  const options: ExchangeOptions = {
    host: url.host,
    isSecure: url.protocol === 'tls:',
    tls: await config.tls?.(scope),
    version,
    sender: await getRequired(config, 'sender')(scope),
    target: await getRequired(config, 'target')(scope),
    logon: buildLogon(version, await bind(config.logon).render(scope)),
    script: (config.messages ?? []).map((action) =>
      action.kind === 'send'
        ? { ...action, message: bind(action.message) }
        : { ...action, pattern: action.pattern && bind(action.pattern) },
    ),
    dictionary,
    scope,
    context,
    log: { sent: [], taken: [] },
  };
  const timeoutMs = (await config.timeout?.(scope)) ?? DEFAULT_TIMEOUT_MS;
  return {
    request: { method: 'FIX', url: url.href, headers: [], timeoutMs },
    send: () => sendInTurn(options, timeoutMs),
    replay: (response, replayScope) => replayExchange(options, response, replayScope),
  };
}

/** The timeout starts with the step's turn, so that a long fan-out does not use it up. */
function sendInTurn(options: ExchangeOptions, timeoutMs: number): Promise<Response> {
  const { host, version, sender, target, logon, context } = options;
  const address = host.toLowerCase().replace(/^localhost:/, '127.0.0.1:');
  const subIds = logon.subIds.toSorted((a, b) => a.tag - b.tag);
  const state = SessionState.of([address, version, sender, target, subIds], context);
  const queuedAt = performance.now();
  return state.takeTurn(async () => {
    if (context.interruption.isTriggered) throw interruptedError();
    const queuedMs = performance.now() - queuedAt;
    const response = await Deadline.within(timeoutMs, context.interruption, (deadline) =>
      runExchange(options, state, deadline),
    );
    return { ...response, queuedMs };
  });
}
