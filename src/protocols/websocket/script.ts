import { mapField, withDescription, type Field } from '../../fields/field.js';
import { asScalar } from '../../fields/scalars.js';
import { dynamic, readTemplate, templatedValue, type Dynamic } from '../../fields/templated.js';
import type { Scope } from '../../language/evaluation/scope.js';
import { stringifyJson } from '../../language/json.js';
import { joinDocument, findOnlyInsertion } from '../../language/templates/escape-document.js';
import { renderPieces } from '../../language/templates/render.js';
import { isBytes, type Value } from '../../language/value.js';
import { createScriptField, type Renderable, type ScriptAction } from '../script/script-field.js';

export type MessageData = string | Uint8Array;

export type WebSocketAction = ScriptAction<Renderable<MessageData>, Renderable<Value>>;

const jsonMessageField = dynamic({}, stringifyJson);

const sendField: Field<Dynamic<MessageData>> = {
  schema: {},
  read(node, context) {
    if (node.kind !== 'scalar') return jsonMessageField.read(node, context);
    const message = readTemplate(asScalar(node, 'a message to send'), context);
    return async (scope: Scope) => {
      const pieces = await renderPieces(message, scope);
      const onlyValue = findOnlyInsertion(pieces)?.value;
      return isBytes(onlyValue) ? onlyValue : joinDocument(pieces).text;
    };
  },
};

export const scriptField: Field<WebSocketAction[]> = createScriptField(
  withDescription(
    'Text, or a map or a list that is sent as JSON.',
    mapField(sendField, (render) => ({ render })),
  ),
  withDescription(
    'The text or the subset to wait for, skipping other messages. Empty for any message.',
    templatedValue,
  ),
  'every JSON object, an error too',
);
