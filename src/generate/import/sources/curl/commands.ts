import type { ImportedCollection, ImportedRequest, ImportedVariable } from '../../model.js';
import { textToCode } from '../shared/expressions.js';
import { untranslated } from '../shared/untranslated.js';
import type { SourceFile } from '../source-file.js';
import { translateCommand } from './request.js';
import { splitBashCommands } from './split-bash.js';
import { isCmdSyntax, splitCmdCommands } from './split-cmd.js';
import { markInherited, toText, type Command } from './words.js';

export interface Script {
  requests: ImportedRequest[];
  variables: ImportedVariable[];
  notes: ImportedCollection['notes'][number][];
}

const CURL = /(^|[/\\])curl(\.exe)?$/i;
/** "Copy all" has these too. */
const BROWSER_URL = /^(data|blob|about|chrome|[a-z-]+-extension):/;
const ASSIGNMENT = /^([A-Za-z_]\w*)=([^]*)$/;
/** These only show something, or set up the shell. */
const HARMLESS = /^(echo|printf|set|cat|less|more|head|tail|tee|json_pp|python3?|jq|xmllint)$/;

export function readScript(file: SourceFile, firstLine = 1): Script {
  const split = isCmdSyntax(file.text) ? splitCmdCommands : splitBashCommands;
  const script: Script = { requests: [], variables: [], notes: [] };
  let pending: ImportedRequest['before'][number][] = [];
  const assigned = new Set<string>();
  for (const written of split(file, firstLine)) {
    const words = written.words.map((word) => markInherited(word, (name) => assigned.has(name)));
    const command = { ...written, words };
    const place = { file: file.name, line: command.line };
    const [program = ''] = command.words;
    const [, variable, value = ''] = findAssignment(command) ?? [];
    if (variable !== undefined) assigned.add(variable);
    const last = script.requests.at(-1);
    if (CURL.test(program) && BROWSER_URL.test(words[1] ?? '')) {
      script.notes.push({ place, message: 'a URL inside the browser was left out' });
    } else if (CURL.test(program)) {
      for (const request of translateCommand(command, file)) {
        script.requests.push({ ...request, before: [...pending, ...request.before] });
        pending = [];
      }
    } else if (variable !== undefined && command.problem) {
      pending.push(untranslated(place, `${variable} is worked out by the shell`, '', [variable]));
    } else if (variable !== undefined) {
      const text = toText(value);
      const isNew = !script.variables.some(({ name }) => name === variable);
      if (isNew) script.variables.push({ name: variable, scope: 'collection', value: { text } });
      else
        pending.push({
          kind: 'set',
          place,
          variable,
          scope: 'collection',
          value: textToCode(text),
        });
    } else if (isHarmless(command)) {
      continue;
    } else if (command.isPiped && last) {
      last.after = [
        ...last.after,
        untranslated(place, `the response is piped to ${program}`, command.source),
      ];
    } else {
      script.notes.push({
        place,
        message: `the command ${program.replaceAll('\0', '')} was left out`,
      });
    }
  }
  for (const action of pending) {
    if (action.kind === 'untranslated')
      script.notes.push({ place: action.place, message: action.reason });
  }
  return script;
}

function findAssignment({ words }: Command): RegExpExecArray | null {
  const rest = /^(export|set)$/i.test(words[0] ?? '') ? words.slice(1) : words;
  return rest.length === 1 ? ASSIGNMENT.exec(rest[0] ?? '') : null;
}

/** `jq -e` is a check, and `echo "$(curl …)"` is a request. */
function isHarmless({ words: [program = '', ...rest], problem }: Command): boolean {
  const checks =
    program !== 'set' && rest.some((word) => /^(-[a-z]*[ec]$|--exit-status|--schema)/.test(word));
  return HARMLESS.test(program) && problem === undefined && (program === 'echo' || !checks);
}
