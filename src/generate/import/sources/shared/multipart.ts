export interface WrittenPart {
  name: string;
  filename?: string;
  contentType?: string;
  content: string;
}

/** Undefined unless it is `multipart/form-data` whose parts all have names. */
export function parseMultipart(text: string, contentType: string): WrittenPart[] | undefined {
  const boundary = /^multipart\/form-data.*boundary="?([^";]+)/i.exec(contentType)?.[1]?.trim();
  if (boundary === undefined) return undefined;
  const parts: WrittenPart[] = [];
  for (const section of `\n${text}`.split(`\n--${boundary}`).slice(1)) {
    if (section.startsWith('--')) break;
    const gap = /\n\r?(\n|$)/.exec(section);
    const head = section.slice(0, gap?.index);
    const name = readParameter(head, 'name');
    if (name === undefined) return undefined;
    parts.push({
      name,
      filename: readParameter(head, 'filename'),
      contentType: /^content-type:[ \t]*(.+)$/im.exec(head)?.[1]?.trim(),
      content: gap ? section.slice(gap.index + gap[0].length).replace(/\r$/, '') : '',
    });
  }
  return parts.length > 0 ? parts : undefined;
}

function readParameter(head: string, name: string): string | undefined {
  const match = new RegExp(`;\\s*${name}=(?:"([^"]*)"|([^;\\s]+))`, 'i').exec(head);
  return match?.[1] ?? match?.[2];
}
