import type { Value } from '../../language/value.js';

// What every source is read into. It knows nothing of task ids, files or secrets.

/** A place in a source, for messages. */
export interface SourcePlace {
  file: string;
  line: number;
}

export type VariableScope = 'local' | 'data' | 'environment' | 'collection' | 'global' | 'process';

/** Bound later to its latest writer, and printed as one operand, such as `login.token`. */
export interface VariableRead {
  variable: string;
  /** Without one, the narrowest scope that has the variable wins. */
  scope?: VariableScope;
  /** It was written as `{{name}}`, and stays so if nothing defines it. */
  isPlaceholder?: boolean;
}

/** Source text of the pipeline language, in pieces. */
export type ImportedExpression = readonly (string | VariableRead)[];

/** Strings are literal text, whatever they hold. Values go in as text, as the source's tool does. */
export type ImportedText = readonly (string | { expression: ImportedExpression })[];

export type ImportedPairs = readonly (readonly [name: ImportedText, value: ImportedText])[];

export interface ImportedVariable {
  name: string;
  scope: VariableScope;
  value: { text: ImportedText } | { literal: Value };
  /** The source marks it as a secret. */
  isSecret?: boolean;
}

export interface ImportedPart {
  name: ImportedText;
  /** A file's path is absolute, resolved against the source. */
  content: { text: ImportedText } | { file: string };
  filename?: string;
  contentType?: string;
}

export type ImportedBody =
  /** JSON, XML or anything else; the `Content-Type` among the headers says which. */
  | { kind: 'text'; text: ImportedText }
  | { kind: 'form'; fields: ImportedPairs }
  | { kind: 'multipart'; parts: readonly ImportedPart[] }
  | { kind: 'graphql'; query: ImportedText; variables?: ImportedText }
  | { kind: 'file'; file: string }
  | { kind: 'bytes'; bytes: Uint8Array };

export type ImportedAuth =
  | { kind: 'bearer'; token: ImportedText }
  /** `fields` has the keys of the same kind of `auth` in a pipeline file. */
  | {
      kind: 'basic' | 'digest' | 'oauth2' | 'aws_sigv4';
      fields: Record<string, ImportedText>;
      /** More fields of the request for an OAuth 2 token. */
      params?: ImportedPairs;
    };

interface GuardedAction {
  place: SourcePlace;
  /** Gives `true` or `false`. */
  when?: ImportedExpression;
}

export interface VariableWrite extends GuardedAction {
  kind: 'set';
  variable: string;
  scope: VariableScope;
  /** Without one, the variable is unset. */
  value?: ImportedExpression;
  /** The same value as a JSONPath into the body, which reads better under `extract`. */
  jsonPath?: string;
  /** The request fails if there is no value, as in Hurl. */
  isRequired?: boolean;
  /** The value is masked in reports. */
  isSecret?: boolean;
}

export type ImportedCheck = GuardedAction & { name?: string } & (
    | { kind: 'assert'; that: ImportedExpression }
    /** Numbers, and classes such as `2xx`. */
    | { kind: 'status'; statuses: readonly (number | string)[] }
    /** A JSON Schema for the whole body. */
    | { kind: 'schema'; schema: Value }
  );

/** A request that a script sends. Its own actions see its own response. */
export interface ScriptRequest extends GuardedAction {
  kind: 'request';
  request: ImportedRequest;
}

/** Becomes a `todo`, with `code` as a comment beside it. */
export interface Untranslated {
  kind: 'untranslated';
  place: SourcePlace;
  reason: string;
  code: string;
  /** The variables that it may have written. Their readers become a `todo` too. */
  writes: readonly string[] | 'any';
  /** With `any`: a regular expression that the names of those variables match. */
  writePattern?: string;
}

export type ImportedAction =
  | VariableWrite
  | ImportedCheck
  | ScriptRequest
  | Untranslated
  | (GuardedAction & { kind: 'sleep'; milliseconds: number })
  /** Before the request only: it is not sent. */
  | (GuardedAction & { kind: 'skip' })
  | (GuardedAction & { kind: 'set-header'; name: string; value?: ImportedText });

/** Whatever it inherits in its source (auth, headers, variables, scripts) is already in it. */
export interface ImportedRequest {
  name: string;
  place: SourcePlace;
  description?: string;
  tags?: readonly string[];
  method: string;
  /** Values go in unescaped. */
  url: ImportedText;
  /** Follows the URL's own query, and is escaped. */
  query?: ImportedPairs;
  headers: ImportedPairs;
  auth?: ImportedAuth;
  /** The header or query parameter that holds a credential, whatever its name suggests. */
  credentialName?: string;
  body?: ImportedBody;
  /** More keys of a task, as they are written there: `follow_redirects`, `tls`, `timeout`, `retry`. */
  options?: Record<string, Value>;
  /** Both are in the order in which they take effect. Those of `after` see the response. */
  before: readonly ImportedAction[];
  after: readonly ImportedAction[];
}

/** Neighbouring requests of one folder or one file of the source: one pipeline file. */
export interface ImportedFolder {
  /** Names as the source has them, outermost first. Empty for the top level. */
  path: readonly string[];
  requests: readonly ImportedRequest[];
}

export interface ImportedEnvironment {
  name: string;
  variables: readonly ImportedVariable[];
}

export interface ImportedCollection {
  name: string;
  format: 'postman' | 'bruno' | 'hurl' | 'http' | 'har' | 'curl';
  /** In the order in which they run. */
  folders: readonly ImportedFolder[];
  /** Whether the folders are one run, with the same variables and cookies, or a run each. */
  sharesState: boolean;
  /** What a failed request does to those after it in its run. */
  onFailure: 'continue' | 'stop';
  /** Whether a request with no check of its status passes on a 500. */
  acceptsAnyStatus: boolean;
  /** Whether a request fails on a variable that is not set, where others send its placeholder. */
  requiresVariables?: boolean;
  variables: readonly ImportedVariable[];
  environments: readonly ImportedEnvironment[];
  /** The one that the source's tool takes when none is chosen. */
  defaultEnvironment?: string;
  /** The rows of a data file. The run is repeated for each. */
  rows?: readonly Record<string, Value>[];
  /** What was left out and belongs to no request. */
  notes: readonly { place: SourcePlace; message: string }[];
}
