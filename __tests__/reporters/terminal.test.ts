import { jest } from '@jest/globals';
import { formatExchange } from '../../src/reporters/failures.js';
import { TerminalReporter } from '../../src/reporters/terminal/reporter.js';
import { result } from '../results/builders.js';
import { toyRun } from '../support/toy-run.js';

const results = await toyRun('tasks: [{ id: good, url: /a }, { id: bad, url: /status/500 }]');

function shown(settings) {
  let text = '';
  const report = new TerminalReporter({ write: (part) => (text += part), ...settings });
  for (const event of results.events) report.handleEvent(event);
  report.finish(results);
  return text;
}

test('a TTY gets colour and a line of progress, which is cleared at the end', () => {
  const text = shown({ colour: true, live: true });
  expect(text).toMatch(/\x1b\[32m✓.*\n.*1\/2.*\r\x1b\[2K.*✗.*\n.*2\/2, 1 failed/);
  expect(text.split('\r\x1b[2K').at(-1)).not.toContain('2/2');
});

test('anything else gets plain lines', () => {
  expect(shown({ colour: false, live: false })).toMatch(/^✓ good [^\x1b\r]*FAILED 1 passed, 1 failed in \d+ ms\n$/);
});

test.each([
  ['passed', 'done'],
  ['failed', 'failed'],
  ['retried', 'failed'],
])('a %s step whose protocol has no status reads as %s', (status, word) => {
  const step = { status, duration: 11, request: { method: 'TCP', url: 'here' }, response: { headers: [] } };
  expect(formatExchange(step)).toBe(`TCP here → ${word} in 11 ms`);
});

describe('several files', () => {
  const ended = (file, name) => ({
    type: 'test',
    test: result(name, 'passed', { id: `${file}::${name}`, suite: file }),
  });

  function createReporter(files) {
    const output = { text: '' };
    const reporter = new TerminalReporter({ write: (part) => (output.text += part), colour: false, live: false });
    reporter.handleEvent({ type: 'plan', tests: 5, files });
    const send = (...events) => {
      for (const event of events) reporter.handleEvent(event);
      jest.advanceTimersByTime(100);
      return output.text.replaceAll(' (10 ms)', '');
    };
    return send;
  }

  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  test('each is shown whole when it ends, and the last one as it goes', () => {
    const send = createReporter(2);
    expect(send(ended('a', 'a1'), ended('b', 'b1'), ended('a', 'a2'), ended('b', 'b2'))).toBe('');
    expect(send({ type: 'files-end', files: ['no tests', 'b'] })).toBe('b\n  ✓ b1\n  ✓ b2\na\n  ✓ a1\n  ✓ a2\n');
    expect(send(ended('a', 'a3'))).toMatch(/a2\n {2}✓ a3\n$/);
  });

  test('a log shows progress after a silence', () => {
    const send = createReporter(2);
    send(ended('a', 'a1'), { type: 'test-start', id: 'b::slow', name: 'slow' });
    jest.advanceTimersByTime(10_000);
    expect(send()).toBe('… 1/5  slow\n');
  });
});

test('a narrow terminal gets no message, source line or rule that is wider', () => {
  const lines = shown({ colour: false, live: false, columns: 40 }).split('\n');
  const frame = lines.filter((line) => line.includes('│'));
  expect(frame.filter((line) => line.length > 40)).toEqual([]);
  expect(frame[0].indexOf('/status/500')).toBe(frame[1].indexOf('^'));
  expect(lines).toContain('─'.repeat(40));
  expect(lines).toContain('    │ expected a status below 400, found');
});
