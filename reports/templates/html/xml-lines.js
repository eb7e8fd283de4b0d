// Each alternative also ends with the text, since a body may have been cut anywhere.
const XML_TOKEN = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<(?:[^>"']+|"[^"]*"?|'[^']*'?)*>?|[^<]+/g;

const isText = (token) => token[0] !== '<' || token.startsWith('<![CDATA[');
const isEndTag = (token) => token?.startsWith('</');
const isStartTag = (token) => /^<[^!?/]/.test(token) && !token.endsWith('/>');

function xmlTokens(token) {
  if (isText(token)) return [[token, 'content']];
  if (/^<[!?]/.test(token)) return [[token, 'sign']];
  return token.split(/("[^"]*"|'[^']*')/).map((part, index) => [part, index % 2 ? 'string' : 'key']);
}

/** Lines like those of `jsonLines`. An element that holds only text stays on one. */
export function xmlLines(text) {
  const tokens = text.match(XML_TOKEN) ?? [];
  const lines = [];
  let depth = 0;
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    const end = index + (tokens[index + 1] && isText(tokens[index + 1]) ? 2 : 1);
    if (isStartTag(token) && isEndTag(tokens[end])) {
      lines.push({ depth, tokens: tokens.slice(index, end + 1).flatMap(xmlTokens) });
      index = end;
    } else if (token.trim()) {
      if (isEndTag(token)) depth = Math.max(0, depth - 1);
      lines.push({ depth, tokens: xmlTokens(token.trim()) });
      if (isStartTag(token)) depth++;
    }
  }
  return lines;
}
