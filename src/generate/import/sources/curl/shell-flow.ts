import type { Command } from './words.js';

// What a script does around its curl commands, as far as it decides on a verdict.

const OPENING_KEYWORD = /^(if|while|until|for|case|select)$/;
const CLOSING_KEYWORD = /^(fi|done|esac)$/;
/** A command follows these on the same line. */
const PREFIX = /^(if|elif|then|else|while|until|do|!|time|[{(])$/;
/** These only show something, or set up the shell. */
const HARMLESS = /^(echo|printf|set|cat|less|more|head|tail|tee|json_pp|[})])$/;
const CHECK = /^(test|\[\[?|[ef]?grep|rg|diff|cmp|jq|xmllint|findstr|fc)$/;

/** Follows the `if`s and loops of a script, one command after another. */
export class ShellFlow {
  private readonly open: string[] = [];

  /** The command without its keywords, and why the shell may not simply run it once. */
  enter(command: Command): { words: string[]; condition?: string } {
    const start = command.words.findIndex((word) => !PREFIX.test(word));
    const keywords = start < 0 ? command.words : command.words.slice(0, start);
    const words = command.words.slice(keywords.length);
    const [program = ''] = words;
    this.open.push(...[...keywords, program].filter((word) => OPENING_KEYWORD.test(word)));
    if (CLOSING_KEYWORD.test(program)) this.open.pop();
    const isKeyword = OPENING_KEYWORD.test(program) || CLOSING_KEYWORD.test(program);
    const block = this.open.at(-1);
    const negation = keywords.includes('!') ? 'the script expects it to fail' : undefined;
    return {
      words: isKeyword ? [] : words,
      condition: block === undefined ? negation : `it is part of the script's "${block}"`,
    };
  }
}

export function isHarmless({ words: [program = '', ...rest], problem }: Command): boolean {
  if (problem !== undefined) return false;
  if (program === 'jq')
    return !rest.some((word) => /^(-[a-zA-Z]*e[a-zA-Z]*|--exit-status)$/.test(word));
  if (program === 'xmllint') return rest.every((word) => word === '--format' || word === '-');
  if (/^python3?$/.test(program)) return /^-m ?json\.tool/.test(rest.join(' '));
  return HARMLESS.test(program);
}

/** Whether it may judge the response before it, as `grep ok out.json` and `curl … && exit 1` do. */
export function isCheck({ words: [program = '', status], separator }: Command): boolean {
  const fails = program === 'false' || (/^(exit|return)$/.test(program) && status !== '0');
  return CHECK.test(program) || (fails && separator === '&&');
}

/** The JSONPath of `jq -r .user.token`. */
export function findJqPath({ words, separator }: Command): string | undefined {
  const [, path] =
    /^jq (?:-e?re?|--raw-output) ((?:\.[A-Za-z_]\w*(?:\[\d+\])*)+)$/.exec(words.join(' ')) ?? [];
  return path !== undefined && separator === '|' ? `$${path}` : undefined;
}
