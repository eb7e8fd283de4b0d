export interface ServerEvent {
  event: string;
  data: string;
  /** The last id that the stream has set, in this event or an earlier one. */
  id: string;
}

/** The event-stream format of the HTML standard. A chunk may end anywhere, even inside a character or a CRLF. */
export class EventParser {
  private readonly decoder = new TextDecoder();
  private unfinished = '';
  private endedWithReturn = false;
  private data: string[] = [];
  private event = '';
  private id = '';

  *feed(chunk: Uint8Array): Generator<ServerEvent> {
    const text = this.decoder.decode(chunk, { stream: true });
    if (text === '') return;
    const lines = (this.endedWithReturn ? text.replace(/^\n/, '') : text).split(/\r\n?|\n/);
    this.endedWithReturn = text.endsWith('\r');
    lines[0] = this.unfinished + lines[0]!;
    this.unfinished = lines.pop()!;
    for (const line of lines) {
      if (line !== '') {
        this.readField(line);
        continue;
      }
      if (this.data.length > 0) yield { event: this.event || 'message', data: this.data.join('\n'), id: this.id };
      [this.data, this.event] = [[], ''];
    }
  }

  private readField(line: string): void {
    const [, name, value = ''] = /^([^:]*)(?:: ?([^]*))?$/.exec(line)!;
    if (name === 'data') this.data.push(value);
    else if (name === 'event') this.event = value;
    else if (name === 'id' && !value.includes('\0')) this.id = value;
  }
}
