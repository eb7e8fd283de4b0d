import { compileJsonPath } from '../../../../language/jsonpath/compile.js';
import { translateXPath as checkXPath } from '../../../../language/xml/xpath-translator.js';
import { claimUniqueName } from '../../../names.js';
import type { VariableWrite } from '../../model.js';
import { formatMembers, quote, readPathKeys } from '../shared/expressions.js';
import { UnsupportedError } from '../shared/untranslated.js';
import type { WrittenRequest } from './parse-file.js';

const REFERENCE = /^([^.\s]+)\.(request|response)\.(\w+)(?:\.(.+))?$/;

/** `{{login.response.body.$.token}}`: each becomes an extraction of the request that it names. */
export class References {
  private readonly variables = new Map<string, string>();
  private readonly writes = new Map<WrittenRequest, VariableWrite[]>();
  private readonly needs = new Map<WrittenRequest, Set<WrittenRequest>>();

  constructor(
    private readonly requests: readonly WrittenRequest[],
    private readonly usedNames: Set<string>,
  ) {}

  /** The variable that will hold the value. Undefined if the text is no reference. */
  async resolve(
    text: string,
    reader?: WrittenRequest,
    alias?: string,
  ): Promise<string | undefined> {
    const [, name, message, part = '', path = '*'] = REFERENCE.exec(text) ?? [];
    if (!name) return undefined;
    const named =
      this.requests.find(({ directives }) => directives.get('name') === name) ??
      this.requests.find(({ title }) => title.toLowerCase() === name.toLowerCase());
    if (!named || !reader) throw new UnsupportedError(`no request of this file is named ${name}`);
    if (this.dependsOn(named, reader))
      throw new UnsupportedError(`${name} cannot be sent before this request`);
    const known = this.variables.get(text);
    const prefix = message === 'request' ? 'request.' : '';
    const value = await readValue(prefix, part, path);
    this.needs.set(reader, (this.needs.get(reader) ?? new Set()).add(named));
    if (known) return known;
    const lastWord =
      /([A-Za-z][\w-]*)[^A-Za-z]*$/.exec(
        part === 'cookies' ? path.replace(/\.value$/, '') : path,
      )?.[1] ?? 'content';
    const variable =
      alias && !this.isTaken(alias) ? alias : claimUniqueName(lastWord, this.usedNames);
    const jsonPath = prefix === '' && /^body\b/.test(value) ? path : undefined;
    const write: VariableWrite = {
      kind: 'set',
      place: named.place,
      variable,
      scope: 'global',
      value: [value],
      jsonPath,
    };
    this.writes.set(named, [...this.listWrites(named), write]);
    this.variables.set(text, variable);
    return variable;
  }

  listWrites(request: WrittenRequest): VariableWrite[] {
    return this.writes.get(request) ?? [];
  }

  /** As in the file, except that a request comes before those that read it. */
  listInOrder(): WrittenRequest[] {
    const ordered = new Set<WrittenRequest>();
    const add = (request: WrittenRequest): void => {
      if (ordered.has(request)) return;
      this.needs.get(request)?.forEach(add);
      ordered.add(request);
    };
    this.requests.forEach(add);
    return [...ordered];
  }

  private isTaken(variable: string): boolean {
    return [...this.variables.values()].includes(variable);
  }

  private dependsOn(request: WrittenRequest, other: WrittenRequest): boolean {
    const reached = new Set([request]);
    for (const next of reached) this.needs.get(next)?.forEach((needed) => reached.add(needed));
    return reached.has(other);
  }
}

async function readValue(prefix: string, part: string, path: string): Promise<string> {
  if (part === 'headers') return `${prefix}headers${formatMembers([path.toLowerCase()])}`;
  // Kulala's addition.
  const cookie = part === 'cookies' && prefix === '' ? /^(.+)\.value$/.exec(path)?.[1] : undefined;
  if (cookie) return `cookies${formatMembers([cookie])}.value`;
  if (part !== 'body')
    throw new UnsupportedError(`${part} of another request cannot be read this way`);
  if (path === '*') return `${prefix}text`;
  const isXPath = !path.startsWith('$') && (path.includes('/') || path.includes('@'));
  if (isXPath) {
    checkXPath(path, (name) => name);
    return `xpath(${prefix}text, ${quote(path)})[0]`;
  }
  const keys = readPathKeys(path);
  if (keys) return `${prefix}body${formatMembers(keys)}`;
  const { singular } = await compileJsonPath(path);
  // Of several matches, the client takes the first.
  return `jsonpath(${prefix}body, ${quote(path)})${singular ? '' : '[0]'}`;
}
