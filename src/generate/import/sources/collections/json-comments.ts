/** An unclosed string or comment runs to the end, so that the search stays linear. */
const STRING_OR_COMMENT = /"[^"\\]*(?:\\[^][^"\\]*)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;

/** Postman and Bruno allow comments in a JSON body, and do not send them. */
export function removeJsonComments(json: string): string {
  return json.replace(STRING_OR_COMMENT, (token) => (token.startsWith('"') ? token : ''));
}
