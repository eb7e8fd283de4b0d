import { button, byId, el, fill } from './dom.js';

let noticeTimer;

function announce(text) {
  fill(byId('notice'), text);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => fill(byId('notice')), 2000);
}

/** For pages served over plain HTTP, which have no clipboard object. */
function copyBySelecting(text) {
  const focused = document.activeElement;
  const area = Object.assign(el('textarea.offscreen'), { value: text });
  document.body.append(area);
  area.select();
  const copied = document.execCommand('copy');
  area.remove();
  focused?.focus();
  return copied;
}

export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    announce('Copied');
  } catch {
    announce(copyBySelecting(text) ? 'Copied' : 'The browser does not allow copying');
  }
}

export const copyButton = (label, text) => button(label, () => copy(text));

export const curlButton = (request) => request?.curl && copyButton('Copy as curl', request.curl);
