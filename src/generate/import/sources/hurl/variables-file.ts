import { parseJson } from '../../../../language/json.js';
import type { ImportedVariable } from '../../model.js';
import type { SourceFile } from '../source-file.js';

const TYPED_VALUE = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?)$/;

/** The file of `--variables-file` or `--secrets-file`. Undefined if it is anything else. */
export function readVariablesFile({
  text,
  name: fileName,
}: SourceFile): ImportedVariable[] | undefined {
  const variables: ImportedVariable[] = [];
  const isSecret = /secret[^/]*$/i.test(fileName) || undefined;
  for (const line of text.split('\n').map((untrimmed) => untrimmed.trim())) {
    if (line === '' || line.startsWith('#')) continue;
    const [, name, written = ''] = /^([\p{L}\p{N}_-]+)=(.*)$/u.exec(line) ?? [];
    if (name === undefined) return undefined;
    const isTyped = TYPED_VALUE.test(written) && !isSecret;
    const value = isTyped
      ? { literal: parseJson(written) }
      : { text: [written.replace(/^"(.*)"$/, '$1')] };
    variables.push({ name, scope: 'environment', value, isSecret });
  }
  return variables.length > 0 ? variables : undefined;
}
