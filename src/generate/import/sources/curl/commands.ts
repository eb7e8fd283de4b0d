import type {
  ImportedAction,
  ImportedCollection,
  ImportedRequest,
  ImportedVariable,
  SourcePlace,
} from '../../model.js';
import { formatMembers, readPathKeys, textToCode } from '../shared/expressions.js';
import { untranslated } from '../shared/untranslated.js';
import type { SourceFile } from '../source-file.js';
import { translateCommand } from './request.js';
import { findJqPath, isCheck, isHarmless, ShellFlow } from './shell-flow.js';
import { splitBashCommands } from './split-bash.js';
import { isCmdSyntax, splitCmdCommands } from './split-cmd.js';
import { markInherited, toText, UNKNOWN_TEXT, type Command } from './words.js';

export interface Script {
  requests: ImportedRequest[];
  variables: ImportedVariable[];
  notes: ImportedCollection['notes'][number][];
}

const CURL = /(^|[/\\])curl(\.exe)?$/i;
/** "Copy all" has these too. */
const BROWSER_URL = /^(data|blob|about|chrome|[a-z-]+-extension):/;
const ASSIGNMENT = /^([A-Za-z_]\w*)=([^]*)$/;
/** `BASE=${BASE:-http://localhost:3000}`, whose job `--base-url` does. */
const DEFAULT_URL = /^(?:export +)?\w+="?\$\{\w+:?[-=]["']?(https?:\/\/[^\s$`"'{}]+)["']?\}"?$/;
const MAX_NESTING = 5;

export function readScript(file: SourceFile, firstLine = 1): Script {
  const split = isCmdSyntax(file.text) ? splitCmdCommands : splitBashCommands;
  const reader = new ScriptReader(file);
  const flow = new ShellFlow();
  for (const command of split(file, firstLine)) {
    const { words, condition } = flow.enter(command);
    reader.read({ ...command, words }, condition);
  }
  return reader.finish();
}

class ScriptReader {
  private readonly script: Script = { requests: [], variables: [], notes: [] };
  private readonly assigned = new Set<string>();
  /** What happens before the next request. */
  private pending: ImportedAction[] = [];

  constructor(private readonly file: SourceFile) {}

  /** `condition` says why a request in it is more than a plain request. */
  read(written: Command, condition?: string, depth = 0): void {
    const words = written.words.map((word) =>
      markInherited(word, (name) => this.assigned.has(name)),
    );
    const command = { ...written, words };
    const place = { file: this.file.name, line: command.line };
    const [program] = words;
    const [, variable, value = ''] = findAssignment(command) ?? [];
    const inner = depth < MAX_NESTING ? this.splitSubstitutions(command) : [];
    if (variable !== undefined && value === UNKNOWN_TEXT && condition === undefined) {
      if (this.readExtraction(variable, inner, place)) return;
    }
    for (const other of inner.filter(isCurl)) {
      this.read(other, 'the script goes on to use its output', depth + 1);
    }
    if (program === undefined) return;
    if (isCurl(command)) this.readCurl(command, place, condition);
    else if (variable !== undefined) this.readAssignment(variable, value, command, place);
    else if (!isHarmless(command)) this.readOther(command, place);
  }

  finish(): Script {
    for (const action of this.pending) {
      if (action.kind === 'untranslated') this.note(action.place, action.reason);
    }
    return this.script;
  }

  private splitSubstitutions({ substitutions = [], line }: Command): Command[] {
    return substitutions
      .filter((text) => /\bcurl\b/.test(text))
      .flatMap((text) => splitBashCommands({ ...this.file, text }, line));
  }

  private readCurl(command: Command, place: SourcePlace, condition?: string): void {
    if (BROWSER_URL.test(command.words[1] ?? '')) {
      this.note(place, 'a URL inside the browser was left out');
      return;
    }
    if (condition !== undefined) this.pending.push(untranslated(place, condition, ''));
    for (const request of translateCommand(command, this.file)) {
      this.script.requests.push({ ...request, before: [...this.pending, ...request.before] });
      this.pending = [];
    }
  }

  /** `TOKEN=$(curl … | jq -r .token)`. */
  private readExtraction(variable: string, inner: readonly Command[], place: SourcePlace): boolean {
    const [curl, jq, third] = inner;
    const jsonPath = jq && findJqPath(jq);
    const keys = jsonPath === undefined ? undefined : readPathKeys(jsonPath);
    if (!curl || !isCurl(curl) || third || !keys) return false;
    this.read(curl);
    this.assigned.add(variable);
    const value = [`body${formatMembers(keys)}`];
    this.addToLast({
      kind: 'set',
      place,
      variable,
      scope: 'collection',
      value,
      jsonPath,
      isRequired: true,
    });
    return true;
  }

  private readAssignment(
    variable: string,
    value: string,
    command: Command,
    place: SourcePlace,
  ): void {
    const isNew = !this.assigned.has(variable);
    this.assigned.add(variable);
    const defaultUrl = isNew ? DEFAULT_URL.exec(command.source)?.[1] : undefined;
    const text = toText(defaultUrl ?? value);
    if (defaultUrl !== undefined) {
      this.note(place, `${variable} is not read from the environment; use --base-url or --var`);
    } else if (command.problem) {
      const action = untranslated(place, `${variable} is worked out by the shell`, '', [variable]);
      const hasRequest = this.splitSubstitutions(command).some(isCurl);
      if (hasRequest) this.addToLast(action);
      else this.pending.push(action);
      return;
    }
    if (isNew) this.script.variables.push({ name: variable, scope: 'collection', value: { text } });
    else
      this.pending.push({
        kind: 'set',
        place,
        variable,
        scope: 'collection',
        value: textToCode(text),
      });
  }

  private readOther(command: Command, place: SourcePlace): void {
    const program = (command.words[0] ?? '').replaceAll('\0', '');
    const isPiped = command.separator === '|';
    if (this.script.requests.length > 0 && (isPiped || isCheck(command))) {
      const reason = isPiped
        ? `the response is piped to ${program}`
        : `the script checks the outcome with "${program}"`;
      this.addToLast(untranslated(place, reason, command.source));
    } else {
      const hasCurl = command.words.some((word) => CURL.test(word));
      this.note(
        place,
        `the command ${program} was left out${hasCurl ? ', with the curl in it' : ''}`,
      );
    }
  }

  private addToLast(action: ImportedAction): void {
    const last = this.script.requests.at(-1);
    if (last) last.after = [...last.after, action];
  }

  private note(place: SourcePlace, message: string): void {
    this.script.notes.push({ place, message });
  }
}

const isCurl = ({ words: [program = ''] }: Command): boolean => CURL.test(program);

function findAssignment({ words }: Command): RegExpExecArray | null {
  const rest = /^(export|set|local|readonly)$/i.test(words[0] ?? '') ? words.slice(1) : words;
  return rest.length === 1 ? ASSIGNMENT.exec(rest[0] ?? '') : null;
}
