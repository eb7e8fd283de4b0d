import type { ErrorDetail, XmlDocument, XmlElement } from 'libxml2-wasm';
import { UserError } from '../../language/errors.js';
import { parseXml } from '../../language/xml/document.js';
import type { XmlSchema } from './schema.js';
import { contentOf, isEnvelope } from './soap.js';
import { libxml2 } from '../../language/xml/libxml2.js';

/** True when the schema describes what is in the SOAP Body, not the envelope. */
export const isWrapped = (document: XmlDocument, { targetNamespace }: XmlSchema): boolean =>
  isEnvelope(document) && targetNamespace !== document.root.namespaceUri;

export function violationsOf(document: XmlDocument, schema: XmlSchema): ErrorDetail[] {
  return (isWrapped(document, schema) ? contentOf(document) : [document]).flatMap((part) => {
    try {
      // It takes either, but has no overload for both.
      schema.validator.validate(part as XmlDocument);
      return [];
    } catch (error) {
      if (error instanceof libxml2.XmlValidateError && error.details.length > 0) return error.details;
      throw error instanceof libxml2.XmlError
        ? new UserError('evaluation', 'libxml2 could not validate this body')
        : error;
    }
  });
}

const SAMPLE = 1000;
const ENOUGH = 10;

/**
 * libxml2-wasm counts an element's siblings for each violation, which takes most of a minute when 54,000 items all
 * fail. So a body with long lists is first tried with these thinned out. Gives nothing unless that finds many.
 */
export function violationsInSample(text: string, document: XmlDocument, schema: XmlSchema): ErrorDetail[] {
  const long = `//*[*[${SAMPLE * 2}]]`;
  if (!document.get(long)) return [];
  const copy = parseXml(text);
  try {
    // The innermost first, since thinning a list frees what is inside its items.
    const depths = new Set((copy.find(long) as XmlElement[]).reverse().map(thinOut));
    // Leaving items out can break a reference to a key, or the count of the items themselves.
    const found = violationsOf(copy, schema).filter(({ message, xpath = '' }) => {
      const depth = xpath.split('/').length - 1;
      if (message.includes('Missing child element')) return !depths.has(depth);
      return message.includes('is not expected') ? !depths.has(depth - 1) : !message.includes('keyref');
    });
    return found.length >= ENOUGH ? found.map((detail) => ({ ...detail, xpath: undefined })) : [];
  } finally {
    copy.dispose();
  }
}

/** Removes most of the elements that repeat the one before them, and gives the depth of the list. */
function thinOut(list: XmlElement): number {
  const items = list.find('*') as XmlElement[];
  const names = items.map(({ namespaceUri, name }) => `${namespaceUri} ${name}`);
  const stride = Math.ceil(items.length / SAMPLE);
  items.forEach((item, index) => {
    if (index > SAMPLE / 2 && index % stride > 0 && names[index] === names[index - 1]) item.remove();
  });
  // Or the white space between them would still be counted.
  for (const space of list.find('text()[not(normalize-space())]')) space.remove();
  return list.eval('count(ancestor-or-self::*)') as number;
}
