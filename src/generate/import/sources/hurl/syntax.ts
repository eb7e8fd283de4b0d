import type { ImportedExpression, ImportedText, SourcePlace } from '../../model.js';

/** A body, or what a filter or a predicate is given. */
export type Operand =
  | { kind: 'text'; text: ImportedText; language?: string }
  | { kind: 'regex'; pattern: string }
  | { kind: 'number' | 'constant'; source: string }
  | { kind: 'placeholder'; expression: ImportedExpression }
  | { kind: 'bytes'; bytes: Buffer }
  | { kind: 'file'; path: ImportedText };

/** A query, a filter or a predicate. */
export interface Operation {
  name: string;
  operands: Operand[];
}

export interface Line {
  place: SourcePlace;
  source: string;
}

export interface Pair extends Line {
  name: ImportedText;
  value: ImportedText;
  /** In `[Multipart]`, where `value` is then the content type. */
  file?: ImportedText;
}

export interface Query extends Line {
  query: Operation;
  filters: Operation[];
}

export interface Capture extends Query {
  isSecret: boolean;
  name: ImportedText;
}

export interface Assert extends Query {
  isNegated: boolean;
  predicate: Operation;
}

export type Body = Line & { value: Operand };

export type SectionName = 'query' | 'form' | 'multipart' | 'cookies' | 'basicAuth' | 'options';

export interface Response extends Line {
  version: string;
  status?: number;
  headers: Pair[];
  captures: Capture[];
  asserts: Assert[];
  body?: Body;
}

export interface Entry {
  place: SourcePlace;
  /** The comment right above it. */
  comment: string[];
  method: string;
  url: ImportedText;
  headers: Pair[];
  sections: Record<SectionName, Pair[]>;
  body?: Body;
  response?: Response;
}
