import { listOf, mapField, withDescription, type Field } from '../../fields/field.js';
import { located, text } from '../../fields/scalars.js';
import { dynamic, type Dynamic } from '../../fields/templated.js';
import { toScalarText, wrongTypeError } from '../../language/convert.js';
import type { Source } from '../../language/source.js';
import type { Value, ValueMap } from '../../language/value.js';
import { timeoutField } from '../common-fields.js';
import { tlsField } from '../http/request/tls.js';
import type { Protocol } from '../protocol.js';
import { createScriptField } from '../script/script-field.js';
import type { MessageTemplate } from './message-template.js';
import type { MessageRole } from './written-fields.js';

// Only the keys are declared here. The rest of this folder is loaded for a task of this type.

const VERSIONS = ['FIX.4.2', 'FIX.4.4', 'FIXT.1.1'];

function toVersion(value: Value): string {
  if (typeof value === 'string' && VERSIONS.includes(value)) return value;
  throw wrongTypeError('FIX.4.2, FIX.4.4, or FIXT.1.1 for FIX 5.0', value);
}

function toAddress(value: Value): URL {
  const address = toScalarText(value).trim();
  const isWellFormed = /^(?:tcp|tls):\/\/[^\s/@?#]+:\d+\/?$/i.test(address);
  const isValid = isWellFormed && URL.canParse(`http${address.slice('tcp'.length)}`);
  if (isValid) return new URL(address);
  throw wrongTypeError('tcp://HOST:PORT or tls://HOST:PORT', value);
}

function toCompId(value: Value): string {
  const id = value === null ? '' : toScalarText(value);
  if (/^[^\0-\x1f]+$/.test(id)) return id;
  throw wrongTypeError('an id with no control characters', value);
}

const compIdField: Field<Dynamic<string>> = dynamic(text.schema, toCompId, true);

function messageField(role: MessageRole, type: ValueMap[string]): Field<MessageTemplate> {
  return {
    schema: { type },
    async read(node, context) {
      const { MessageTemplate } = await import('./message-template.js');
      return MessageTemplate.read(node, role, context);
    },
  };
}

const logonField: Field<MessageTemplate> = {
  ...messageField('logon', ['object', 'array', 'string', 'null']),
  merge(weaker, stronger) {
    if (weaker.kind !== 'map' || stronger.kind !== 'map') return stronger;
    return { ...stronger, entries: new Map([...weaker.entries, ...stronger.entries]) };
  },
};

const dictionaryFile: Field<Source> = mapField(text, (path, { span }, context) =>
  context.readText(path, span),
);

export const FIX_KEYS = {
  url: withDescription(
    '`tcp://HOST:PORT`, or `tls://HOST:PORT`.',
    dynamic({ type: 'string' }, toAddress),
  ),
  version: withDescription('The BeginString (8).', dynamic({ enum: VERSIONS }, toVersion)),
  sender: withDescription('Our SenderCompID (49).', compIdField),
  target: withDescription("The server's id, sent as TargetCompID (56).", compIdField),
  logon: withDescription('More fields for the Logon. They merge with the defaults.', logonField),
  dictionary: withDescription(
    "One or more files in QuickFIX's format, for the names of fields and for repeating groups.",
    located(listOf(dictionaryFile)),
  ),
  messages: createScriptField(
    withDescription(
      'Fields by tag or name, in order. A list of maps under a tag is a repeating group.',
      messageField('send', ['object', 'array', 'string']),
    ),
    withDescription(
      'The fields to wait for, skipping other messages. Empty for any message.',
      messageField('receive', ['object', 'array', 'string', 'null']),
    ),
    'every message',
  ),
  timeout: timeoutField,
  tls: withDescription('Certificates: `ca`, `cert`, `key`, `insecure`.', tlsField),
};

export const fix: Protocol<typeof FIX_KEYS> = {
  keys: FIX_KEYS,
  required: ['url', 'version', 'sender', 'target'],
  async compile(config, task, context) {
    const { compileTask } = await import('./compile.js');
    return compileTask(config, task, context);
  },
};
