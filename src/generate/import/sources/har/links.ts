import { claimUniqueName, toSingular, toSnakeCase } from '../../../names.js';
import type { ImportedExpression, VariableWrite } from '../../model.js';
import type { Entry } from './entries.js';
import { listGivenValues, TOKEN_NAME, type GivenValue } from './given-values.js';

interface Origin {
  entry: Entry;
  value: GivenValue;
  variable?: string;
}

/** Ties what a request sent to the earlier response that gave it. */
export class Links {
  private readonly origins = new Map<string, Origin[]>();
  /** What the client came up with. A response that has it only echoes it. */
  private readonly invented = new Set<string>();
  private readonly usedNames = new Set<string>();
  private readonly writes = new Map<Entry, VariableWrite[]>();

  addResponse(entry: Entry): void {
    for (const value of listGivenValues(entry)) {
      if (value.isDistinct && this.invented.has(value.text)) continue;
      const origins = this.origins.get(value.text) ?? [];
      if (origins.some((origin) => origin.value.name === value.name)) continue;
      this.origins.set(value.text, [...origins, { entry, value }]);
    }
  }

  /** `label` is what the request calls it: a field's name, or the word before it in the path. */
  findSource(text: string, label: string, resource = ''): ImportedExpression | undefined {
    const origin = this.origins
      .get(text)
      ?.find(({ value }) => value.isDistinct || isSameThing(value.name, label, resource));
    if (!origin) {
      this.invented.add(text);
      return undefined;
    }
    origin.variable ??= this.extract(origin);
    return [{ variable: origin.variable }];
  }

  listWrites(entry: Entry): VariableWrite[] {
    return this.writes.get(entry) ?? [];
  }

  private extract({ entry, value: { name, expression, jsonPath } }: Origin): string {
    const variable = claimUniqueName(name, this.usedNames);
    const write: VariableWrite = {
      kind: 'set',
      place: entry.place,
      variable,
      scope: 'collection',
      value: [expression],
      jsonPath,
      isRequired: true,
      isSecret: TOKEN_NAME.test(name) && name !== 'etag',
    };
    this.writes.set(entry, [...this.listWrites(entry), write]);
    return variable;
  }
}

/** `order_id` is what `/orders/7`, `orderId=7` and an `id` sent to `/orders` mean. */
function isSameThing(name: string, label: string, resource: string): boolean {
  const word = toSingular(toSnakeCase(label).replace(/^x_/, ''));
  const thing = name.replace(/_(id|uuid|guid|slug|key|ref|number|code)$/, '');
  return word !== '' && (name === word || thing === word || name === `${resource}_${word}`);
}
