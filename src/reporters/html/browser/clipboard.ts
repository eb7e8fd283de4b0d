import type { RequestRecord } from '../../../results/model.js';
import { renderButton } from './components.js';
import { el, getElement, setContent, type Content } from './dom.js';

const NOTICE_DURATION_MS = 2000;

let noticeTimer: number | undefined;

export function renderCopyButton(label: string, text: string): HTMLButtonElement {
  return renderButton(label, () => void copyText(text));
}

export function getProgramName(command: string): string {
  return command.startsWith('grpcurl ') ? 'grpcurl' : 'curl';
}

export function renderCurlButton(request: Pick<RequestRecord, 'curl'> | undefined): Content {
  return request?.curl && renderCopyButton(`Copy as ${getProgramName(request.curl)}`, request.curl);
}

export async function copyText(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    showNotice('Copied');
  } catch {
    const copied = copyBySelecting(text);
    showNotice(copied ? 'Copied' : 'The browser does not allow copying');
  }
}

/** For pages served over plain HTTP, which have no clipboard object. */
function copyBySelecting(text: string): boolean {
  const focused = document.activeElement;
  const textarea = el('textarea.offscreen');
  textarea.value = text;
  document.body.append(textarea);
  textarea.select();
  const copied = document.execCommand('copy');
  textarea.remove();
  if (focused instanceof HTMLElement) focused.focus();
  return copied;
}

function showNotice(text: string): void {
  const notice = getElement('notice');
  setContent(notice, text);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => setContent(notice), NOTICE_DURATION_MS);
}
