import type { Payload } from '../protocols/payload.js';

/** The code and text of the SOAP 1.1 or 1.2 fault that a body holds, if it holds one. */
export async function soapFault({ kind, text }: Payload): Promise<string | undefined> {
  if (kind === 'json' || !/[<:]Fault[\s/>]/.test(text) || !/[<:]Envelope\s/.test(text)) return undefined;
  return (await import('./xml/soap.js')).faultInText(text);
}
