/** Each tool has its own, and docs/import-postman-bruno.md says so. */
const OWN_HEADER =
  /^(user-agent|accept-encoding|connection|content-length|referer|postman-token|cache-control|request-start-time|x-amz-date)$/;

export function answerRecorded({ url, headers }, response) {
  if (url === '/token') return { access_token: 'granted-token', token_type: 'Bearer', expires_in: 600 };
  if (url === '/redirect') return response.writeHead(302, { location: '/target', 'set-cookie': 'seen=1' }).end();
  if (url === '/digest' && !headers.authorization) {
    return response.writeHead(401, { 'www-authenticate': 'Digest realm="shop", nonce="n1", algorithm=MD5' }).end();
  }
  return {};
}

/** What a server makes of a request. */
export async function describeRequest(request) {
  const headers = Object.fromEntries(Object.entries(request.headers).filter(([name]) => !OWN_HEADER.test(name)));
  if (headers.authorization) headers.authorization = describeCredentials(headers.authorization);
  if (headers['content-type']) headers['content-type'] = headers['content-type'].replace(/; boundary=.*/, '');
  // Only Pipeproof percent-encodes braces in a query.
  const line = `${request.method} ${request.url.replace(/[{}]/g, encodeURIComponent)}`;
  return { line, headers, body: await describeBody(request) };
}

function describeCredentials(value) {
  if (value.startsWith('Digest')) return value.match(/\b(username|response)="[^"]*"/g).sort();
  // The signature covers the time, and the tool's own headers.
  return value.startsWith('AWS4') ? value.split(',')[0].replace(/\/\d{8}\//, '/DATE/') : value;
}

async function describeBody({ headers, bytes, text }) {
  const type = headers['content-type'] ?? '';
  if (/multipart|urlencoded/.test(type)) {
    const form = await new Response(bytes, { headers: { 'content-type': type } }).formData();
    const describePart = async ([name, part]) =>
      typeof part === 'string' ? [name, part] : [name, part.name, part.type, await part.text()];
    return Promise.all([...form].map(describePart));
  }
  try {
    return type.includes('json') ? { json: JSON.parse(text) } : text;
  } catch {
    return text;
  }
}
