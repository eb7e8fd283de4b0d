/** Characters that would be invisible, or would reorder the text around them. */
const UNSEEN = /[\0-\x08\v\f\x0e-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

const visible = (text) =>
  text.replace(UNSEEN, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

const isShown = (value) => value !== undefined && value !== null && value !== false;

export const byId = (id) => document.getElementById(id);

/** Replaces a node's content. Whatever is not a node goes in as text: this is the only way that data enters the page. */
export function fill(node, ...children) {
  node.replaceChildren();
  for (const child of children.flat(Infinity)) {
    if (isShown(child)) node.append(child instanceof Node ? child : visible(String(child)));
  }
  return node;
}

/** `el('a.badge.failed', { href, onclick }, 'text')`. The attributes are optional; `svg:` starts an SVG element. */
export function el(selector, ...rest) {
  const [tag, ...classes] = selector.split('.');
  const node = tag.startsWith('svg:')
    ? document.createElementNS('http://www.w3.org/2000/svg', tag.slice(4))
    : document.createElement(tag);
  if (classes.length > 0) node.setAttribute('class', classes.join(' '));
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    // The page's policy forbids the style attribute, but not the style object.
    if (name === 'style') Object.assign(node.style, value);
    else if (name.startsWith('on')) node.addEventListener(name.slice(2), value);
    else if (isShown(value)) node.setAttribute(name, value);
  }
  return fill(node, rest);
}

export const button = (label, onclick, attributes = {}) =>
  el('button', { type: 'button', onclick, ...attributes }, label);

/** A button that stays down. */
export function toggle(label, onchange, pressed = false) {
  const onclick = ({ currentTarget }) => {
    currentTarget.setAttribute('aria-pressed', (pressed = !pressed));
    onchange(pressed);
  };
  return button(label, onclick, { 'aria-pressed': String(pressed) });
}

export const isPressed = (node) => node.getAttribute('aria-pressed') === 'true';

export const icon = (state) => el(`span.icon.${state}`, { role: 'img', 'aria-label': state });

export const badge = (text, tone = 'plain') => el(`span.badge.${tone}`, text);

export const note = (...text) => el('p.note', text);

/** Names and values, such as headers. */
export function pairList(pairs) {
  return el(
    'dl.pairs',
    pairs.map(([name, value]) => [el('dt', name), el('dd', value)]),
  );
}
