import type { Value } from '../../../../language/value.js';
import type { SourcePlace } from '../../model.js';

// What both of Bruno's formats are read into. Whatever is switched off is already left out.

export interface Row {
  name: string;
  value: string;
  place: SourcePlace;
}

export interface BrunoVariable extends Row {
  /** The value, if it has a type other than text. */
  typed?: Value;
  isSecret?: boolean;
}

export interface BrunoScript {
  code: string;
  place: SourcePlace;
  /** It is written on one line of its file, whatever line breaks it has. */
  isInline?: boolean;
}

export interface BrunoAuth {
  mode: string;
  place: SourcePlace;
  /** With the names that a `.bru` file has. */
  fields: ReadonlyMap<string, string>;
  /** What is added to the request for an OAuth 2 token. */
  tokenParams: readonly (Row & { isInBody: boolean })[];
}

export interface BrunoPart extends Row {
  /** If there are any, `value` is not used. */
  files?: readonly string[];
  contentType?: string;
}

export type BrunoBody = { place: SourcePlace } & (
  | { mode: 'json' | 'text' | 'xml' | 'sparql'; text: string }
  | { mode: 'form' | 'multipart' | 'file'; parts: readonly BrunoPart[] }
  | { mode: 'graphql'; query: string; variables: string }
);

/** What a collection, a folder and a request all have. */
export interface BrunoLevel {
  name: string;
  place: SourcePlace;
  sequence?: number;
  tags: readonly string[];
  headers: readonly Row[];
  auth: BrunoAuth;
  variables: readonly BrunoVariable[];
  responseVariables: readonly Row[];
  scripts: Partial<Record<'before' | 'after' | 'tests', BrunoScript>>;
  /** Blocks, body modes and actions that this reader does not know. */
  unknown: readonly Row[];
}

export interface BrunoRequest extends BrunoLevel {
  /** `http`, `graphql`, `grpc` and so on. */
  type: string;
  description?: string;
  method: string;
  url: Omit<Row, 'name'>;
  pathParams: readonly Row[];
  body?: BrunoBody;
  assertions: readonly Row[];
  /** A list is joined with commas. */
  settings: readonly Row[];
}

export interface BrunoFolder {
  /** Folders are sorted by this. */
  directoryName: string;
  level?: BrunoLevel;
  folders: BrunoFolder[];
  requests: BrunoRequest[];
}

export interface BrunoEnvironment {
  name: string;
  place: SourcePlace;
  extends: readonly string[];
  variables: readonly BrunoVariable[];
}
