import type { IncomingHttpHeaders } from 'node:http2';
import { Metadata } from '@grpc/grpc-js';

const headersByMetadata = new WeakMap<Metadata, IncomingHttpHeaders>();

// grpc-js reports a refused or broken connection as a status, just like one that the server sent,
// and removes the header that would tell them apart. So the headers are kept as they are parsed.
// Should this stop working, no call has a status and every step fails.
const parseHeaders = Metadata.fromHttp2Headers.bind(Metadata);
Metadata.fromHttp2Headers = (headers) => {
  const metadata = parseHeaders(headers);
  headersByMetadata.set(metadata, headers);
  return metadata;
};

/** Empty for metadata that grpc-js made up. */
export function getRawHeaders(metadata: Metadata): IncomingHttpHeaders {
  return headersByMetadata.get(metadata) ?? {};
}
