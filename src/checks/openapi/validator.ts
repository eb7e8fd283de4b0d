import type { Warn } from '../../language/errors.js';
import type { Span } from '../../language/source.js';
import type { OpenApiDocument } from '../../openapi/document.js';
import type { Operation } from '../../openapi/operations.js';
import { findingFromError, type Exchange, type Finding } from '../check.js';
import { checkResponse, findDocumentedResponse } from './response-check.js';

interface OperationUsage {
  calls: number;
  statuses: Set<string>;
  hasSucceeded: boolean;
  errorStatuses: Set<number>;
  undocumentedStatuses?: Set<number>;
}

interface OpenApiCoverage {
  operations: {
    source: string;
    method: string;
    path: string;
    calls: number;
    statuses: { status: string; seen: boolean }[];
    onlyErrors?: number[];
    undocumentedStatuses?: number[];
  }[];
  undocumented: string[];
}

/** Validates the responses of one run against an OpenAPI document, and records their coverage. */
export class OpenApiValidator {
  private readonly usage = new Map<Operation, OperationUsage>();
  private readonly undocumented = new Set<string>();

  constructor(private readonly document: OpenApiDocument) {}

  /** No findings for an undocumented call or one to another service. `span` is the task's. */
  async check({ request, response }: Exchange, span: Span, warn: Warn): Promise<Finding[]> {
    const { status, redirects } = response;
    const isHttp = request.style === 'http' || request.style === 'graphql';
    if (!isHttp || status === undefined) return [];

    const operationByHop: (Operation | undefined)[] = [];
    const covered = new Set<Operation>();
    for (const { method, url } of [request, ...(redirects ?? [])]) {
      const match = this.document.router.route(method, url, request.baseUrl);
      operationByHop.push(match?.operation);
      if (match && !match.operation) this.undocumented.add(match.call);
      // A HEAD request that is validated against a GET operation does not cover it.
      if (match?.operation?.method === method) covered.add(match.operation);
    }

    const responder = findRespondingOperation(operationByHop);
    for (const operation of covered) {
      this.recordCall(operation, operation === responder ? status : undefined);
    }
    if (!responder) return [];
    const isHeadRequest = request.method === 'HEAD';
    try {
      return await checkResponse(responder, response, { status, isHeadRequest }, span, warn);
    } catch (error) {
      return [findingFromError(error, span)];
    }
  }

  coverage(): OpenApiCoverage {
    const operations = this.document.operations.map((operation) => {
      const { method, path, responses } = operation;
      const usage = this.usage.get(operation);
      const statuses = Array.from(responses.keys(), (status) => ({
        status,
        seen: usage?.statuses.has(status) ?? false,
      }));
      const calls = usage?.calls ?? 0;
      const undocumented = usage?.undocumentedStatuses;
      const coverage = {
        source: this.document.name,
        method,
        path,
        calls,
        statuses,
        ...(undocumented && { undocumentedStatuses: [...undocumented] }),
      };
      if (!usage || usage.hasSucceeded) return coverage;
      return { ...coverage, onlyErrors: [...usage.errorStatuses] };
    });
    return { operations, undocumented: [...this.undocumented] };
  }

  /** Without a status, the operation answered with a redirect. */
  private recordCall(operation: Operation, status: number | undefined): void {
    const usage: OperationUsage = this.usage.get(operation) ?? {
      calls: 0,
      statuses: new Set(),
      hasSucceeded: false,
      errorStatuses: new Set(),
    };
    this.usage.set(operation, usage);
    usage.calls++;
    const documentedStatus =
      status === undefined
        ? inferRedirectStatus(operation)
        : findDocumentedResponse(operation, status)?.status;
    if (documentedStatus !== undefined) usage.statuses.add(documentedStatus);
    else if (status !== undefined) (usage.undocumentedStatuses ??= new Set()).add(status);
    if (status !== undefined && isError(operation, status)) usage.errorStatuses.add(status);
    else usage.hasSucceeded = true;
  }
}

/** For an operation that documents nothing but errors, such as 410, those are the right answer. */
function isError(operation: Operation, status: number): boolean {
  if (status < 400) return false;
  const documentsSuccess = [...operation.responses.keys()].some((key) => !/^[45]/.test(key));
  const isRefusal = status === 401 || status === 403;
  return documentsSuccess || isRefusal || !findDocumentedResponse(operation, status);
}

function findRedirectStatuses({ responses }: Operation): string[] {
  return [...responses.keys()].filter((status) => status.startsWith('3') && status !== '304');
}

/** The status of a redirect is known only if the operation documents just one. */
function inferRedirectStatus(operation: Operation): string | undefined {
  const statuses = findRedirectStatuses(operation);
  return statuses.length === 1 ? statuses[0] : undefined;
}

/**
 * The operation that the final response is validated against. One that documents a redirect passes
 * that on to the next hop. One that does not is responsible for where the redirect led: otherwise a
 * redirect to a login page would pass for a list of people.
 */
function findRespondingOperation(
  operationByHop: readonly (Operation | undefined)[],
): Operation | undefined {
  const last = operationByHop.at(-1);
  for (const operation of operationByHop.slice(0, -1)) {
    if (!operation) continue;
    const documentsRedirect =
      findRedirectStatuses(operation).length > 0 ||
      (operation.responses.has('default') && last !== undefined);
    if (!documentsRedirect) return operation;
  }
  return last;
}
