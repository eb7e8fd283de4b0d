import Handlebars from 'handlebars/runtime.js';

/** A folder of reports/templates/: file name → precompiled template, or the text of any other file. */
export type TemplateFolder = Record<string, TemplateSpecification | string>;

/** Renders `<name>.hbs`. The folder's other templates are its partials, named without the extension. */
export function renderTemplate(
  folder: TemplateFolder,
  name: string,
  view: object,
  helpers: Record<string, Handlebars.HelperDelegate> = {},
): string {
  const partials: Record<string, Handlebars.TemplateDelegate> = {};
  for (const [file, content] of Object.entries(folder)) {
    if (typeof content !== 'string') partials[file.replace(/\.hbs$/, '')] = Handlebars.template(content);
  }
  return partials[name]!(view, { partials, helpers });
}
