import { pluralize } from '../../language/preview.js';
import type {
  BodyRecord,
  HeaderList,
  MessageRecord,
  RequestRecord,
  ResponseRecord,
  StepResult,
} from '../../results/model.js';
import { getStatus } from '../../results/status.js';
import { formatDuration } from '../failures.js';
import type { AllureAttachment, AllureFolder } from './folder.js';

/** Adds a step's request, response and messages to the folder. */
export function addAttachments(folder: AllureFolder, step: StepResult): AllureAttachment[] {
  const { request, response, messages } = step;
  const attachments = [
    request && addLines(folder, 'Request', formatRequest(request)),
    request?.body && addBody(folder, 'Request body', request.body),
    response && addLines(folder, 'Response', formatResponse(response)),
    response?.body && addBody(folder, 'Response body', response.body),
    messages && addLines(folder, 'Messages', messages.map(formatMessageRecord)),
  ];
  return attachments.filter((attachment) => attachment !== undefined);
}

function addLines(
  folder: AllureFolder,
  name: string,
  lines: string[],
): AllureAttachment | undefined {
  if (lines.length === 0) return undefined;
  return folder.addAttachment(name, lines.join('\n'));
}

function addBody(
  folder: AllureFolder,
  name: string,
  body: BodyRecord,
): AllureAttachment | undefined {
  if (body.bytes === 0) return undefined;
  const size = pluralize(body.bytes, 'byte');
  if (body.kind === 'binary') return folder.addAttachment(name, `${size} of binary data`);
  if (body.cut) return folder.addAttachment(`${name} (the start of ${size})`, body.text);
  return folder.addAttachment(name, body.text, body.kind === 'json' ? 'json' : 'txt');
}

function formatRequest({ method, url, headers, curl }: RequestRecord): string[] {
  const lines = [`${method} ${url}`, ...formatHeaders(headers)];
  if (curl) lines.push('', curl);
  return lines;
}

function formatResponse(response: ResponseRecord): string[] {
  const { headers, trailers = [], redirects = [] } = response;
  const status = getStatus(response);
  const lines = redirects.map((url) => `redirected to ${url}`);
  if (status) lines.push(String(status));
  return [...lines, ...formatHeaders([...headers, ...trailers])];
}

function formatHeaders(headers: HeaderList): string[] {
  return headers.map(([name, value]) => `${name}: ${value}`);
}

function formatMessageRecord({ at, direction, skipped, text }: MessageRecord): string {
  const skippedNote = skipped ? ' (skipped)' : '';
  return `${formatDuration(at)} ${direction}${skippedNote}: ${text}`;
}
