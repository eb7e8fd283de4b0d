import { isMissing, placed, UserError } from '../../language/errors.js';
import { evaluate } from '../../language/evaluation/evaluate.js';
import { withNames, type Scope } from '../../language/evaluation/scope.js';
import { count, cut, preview } from '../../language/preview.js';
import { mismatches } from '../../language/subset.js';
import { print } from '../../language/syntax/printer.js';
import { isBytes, type Value } from '../../language/value.js';
import { Payload } from '../payload.js';
import type { Message, Response } from '../protocol.js';
import type { Action, Receive } from './script.js';
import { Socket, type Arrival, type Dial } from './socket.js';

/** Opens the socket and plays the script. `body` is the list of the messages that a `receive` took. */
export async function converse(dial: Dial, script: readonly Action[], outer: Scope): Promise<Response> {
  const conversation = new Conversation(await Socket.dial(dial), dial, outer);
  const { socket, taken, messages } = conversation;
  let failure: UserError | undefined;
  try {
    if (await conversation.open(script.length > 0)) for (const action of script) await conversation.play(action);
  } catch (error) {
    if (!(error instanceof UserError) || !socket.head) throw error;
    failure = error;
  } finally {
    await socket.close();
  }
  const { status, headers } = socket.head!;
  if (dial.call.useCookies) await dial.session.cookies.keep(headers, dial.call.url);
  const shown = taken.map((message) => (isBytes(message) ? `<${message.length} bytes>` : message));
  return { status, headers, body: Payload.ofText(Payload.ofValue(shown).text, 'json', taken), messages, failure };
}

class Conversation {
  readonly taken: Value[] = [];
  readonly messages: Message[] = [];
  private readonly started = performance.now();
  private readonly scope: Scope;
  private read = 0;

  constructor(
    readonly socket: Socket,
    private readonly dial: Dial,
    outer: Scope,
  ) {
    this.scope = withNames(outer, new Map([['body', this.taken]]));
  }

  /** False for a refusal that is left to `expect.status` to judge. */
  async open(hasScript: boolean): Promise<boolean> {
    const { socket, dial } = this;
    dial.deadline.watch(() => `the handshake with ${dial.call.url.host}`, socket.end);
    await socket.change();
    const status = socket.head?.status;
    if (socket.wasOpened) return true;
    if (status === undefined) throw socket.ended!;
    if (status >= 400 && !hasScript) return false;
    const flaw = dial.subprotocols.length > 0 ? 'chose none of the subprotocols' : 'sent a handshake that is not valid';
    throw new UserError(
      'evaluation',
      `the server ${status === 101 ? flaw : `refused the WebSocket with status ${status}`}`,
    );
  }

  async play(action: Action): Promise<void> {
    try {
      if (action.kind === 'receive') return await this.receive(action);
      const text = await action.render(this.scope);
      while (!this.socket.isOpen && !this.socket.ended) await this.socket.change();
      if (this.socket.ended) throw new UserError('evaluation', `cannot send this: ${this.socket.ended.message}`);
      this.socket.send(text);
      this.messages.push({ direction: 'sent', at: performance.now() - this.started, text });
    } catch (error) {
      throw placed(error, action.span);
    }
  }

  private async receive({ subset, where, timeout }: Receive): Promise<void> {
    const { socket } = this;
    const wanted = await subset?.render(this.scope);
    const others: string[] = [];
    const awaited = (): string => {
      const what = [wanted === undefined ? 'a message' : preview(wanted, 200), where && `where ${print(where)}`]
        .filter(Boolean)
        .join(' ');
      const last = others.slice(-5).map((text) => `\n  ${cut(text, 200).replace(/\s*\n\s*/g, ' ')}`);
      return `${what}; ${others.length === 0 ? 'nothing arrived' : `${count(others.length, 'other message')} arrived:${last.join('')}`}`;
    };
    let expired: UserError | undefined;
    const expire = (error: UserError): void => socket.end((expired = error));
    this.dial.deadline.watch(awaited, expire);
    const giveUp = (): void =>
      expire(new UserError('evaluation', `timed out after ${timeout} ms, waiting for ${awaited()}`));
    const timer = timeout === undefined ? undefined : setTimeout(giveUp, timeout);
    try {
      for (let arrival = await this.next(); arrival && !expired; arrival = await this.next()) {
        const { data, at } = arrival;
        const [value, text] = isBytes(data) ? [data, `<${data.length} bytes>`] : [Payload.sniffed(data).value, data];
        const isWanted = (wanted === undefined || fits(wanted, value, text)) && (await this.satisfies(value, where));
        this.messages.push({
          direction: 'received',
          at: at - this.started,
          text,
          skipped: isWanted ? undefined : true,
        });
        if (isWanted) return void this.taken.push(value);
        others.push(text);
      }
      throw expired ?? new UserError(socket.ended!.code, `${socket.ended!.message}, while waiting for ${awaited()}`);
    } finally {
      clearTimeout(timer);
    }
  }

  private async next(): Promise<Arrival | undefined> {
    const { socket } = this;
    while (this.read === socket.inbox.length && !socket.ended) await socket.change();
    return this.read < socket.inbox.length ? socket.inbox[this.read++] : undefined;
  }

  private async satisfies(message: Value, where: Receive['where']): Promise<boolean> {
    try {
      return !where || (await evaluate(where, withNames(this.scope, new Map([['message', message]])))) === true;
    } catch (error) {
      // A message of another kind, such as a heartbeat among XML, is one to skip.
      if (isMissing(error) || (error instanceof UserError && ['evaluation', 'invalid-data'].includes(error.code)))
        return false;
      throw error;
    }
  }
}

const fits = (wanted: Value, value: Value, text: string): boolean =>
  typeof wanted === 'object' ? mismatches(wanted, value).next().done === true : String(wanted) === text;
