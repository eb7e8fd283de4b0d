import type { ImportedText, SourcePlace, Untranslated } from '../../model.js';
import { translateDynamicVariable } from '../../scripts/index.js';
import { compactText } from '../shared/expressions.js';
import { reasonOf, UnsupportedError, untranslated } from '../shared/untranslated.js';
import type { Setting } from './environments.js';
import type { WrittenFile, WrittenRequest } from './parse-file.js';
import type { References } from './references.js';
import { translateTime } from './times.js';

export const PLACEHOLDER = /\{\{(?!\{)([^{}\n]+)\}\}/g;
/** Variables that each name another twice would otherwise grow without bound. */
const MAX_EXPANSIONS = 10_000;

export interface TemplateContext {
  place: SourcePlace;
  /** File variables that are written out at each use. */
  inlined?: WrittenFile['variables'];
  shared?: ReadonlyMap<string, Setting>;
  references?: References;
  request?: WrittenRequest;
}

/** Reads the `{{ }}` of one request, or of one variable. */
export class Templates {
  readonly problems: Untranslated[] = [];
  private expansions = 0;

  constructor(private readonly context: TemplateContext) {}

  /** `within` lists the variables whose values are being read. */
  async read(text: string, within: readonly string[] = []): Promise<ImportedText> {
    const pieces: ImportedText[number][] = [];
    for (const [index, piece] of text.split(PLACEHOLDER).entries()) {
      if (index % 2 === 0) {
        pieces.push(piece);
        continue;
      }
      try {
        const alias = text === `{{${piece}}}` ? within.at(-1) : undefined;
        pieces.push(...(await this.resolve(piece.trim().replace(/\s+/g, ' '), within, alias)));
      } catch (error) {
        this.report(reasonOf(error), `{{${piece}}}`);
        pieces.push('TODO');
      }
    }
    return compactText(pieces);
  }

  report(reason: string, code: string, place = this.context.place): void {
    if (!this.problems.some((problem) => problem.reason === reason)) {
      this.problems.push(untranslated(place, reason, code));
    }
  }

  private async resolve(
    name: string,
    within: readonly string[],
    alias?: string,
  ): Promise<ImportedText> {
    const { inlined = [], references, request, place, shared } = this.context;
    if (within.includes(name) || ++this.expansions > MAX_EXPANSIONS) {
      throw new UnsupportedError('a variable is defined by itself, or by too many others');
    }
    if (name.startsWith('$shared ')) {
      const setting = shared?.get(name.slice('$shared '.length));
      if (!setting) throw new UnsupportedError(`${name} is not defined`);
      return this.read(setting.text, [...within, name]);
    }
    if (name.startsWith('$')) return [{ expression: readSystemVariable(name) }];
    if (name.startsWith('%')) {
      const value = await this.resolve(name.slice(1), within);
      return value.map((piece) =>
        typeof piece === 'string'
          ? encodeURIComponent(piece)
          : { expression: ['url_encode(', ...piece.expression, ')'] },
      );
    }
    const definitions = inlined.filter((definition) => definition.name === name);
    const definition =
      definitions.findLast((other) => other.place.line < place.line) ?? definitions.at(-1);
    if (definition) return this.read(definition.text, [...within, name]);
    const variable = (await references?.resolve(name, request, alias)) ?? name;
    return [{ expression: [{ variable }] }];
  }
}

function readSystemVariable(text: string): Exclude<ImportedText[number], string>['expression'] {
  const variable = /^\$(?:processEnv |dotenv |env\.)([A-Za-z_]\w*)$/.exec(text)?.[1];
  if (variable) return [{ variable, scope: 'process' }];
  const expression = translateTime(text) ?? translateDynamicVariable(text, 'http-client');
  if (!expression)
    throw new UnsupportedError(
      `${text.replace(/[ (].*/, '')} has no counterpart as it is used here`,
    );
  return expression;
}
