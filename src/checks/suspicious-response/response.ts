import type { Value } from '../../language/value.js';
import type { Exchange } from '../check.js';
import type { Expectation } from '../expectation.js';
import { explainBrokenJson } from './broken-json.js';
import { explainCutXml } from './broken-xml.js';
import {
  explainErrorEvent,
  explainGraphqlErrors,
  explainHtmlForJson,
  explainSoapFault,
} from './hidden-errors.js';
import { explainLoginPage, explainLostPost } from './redirects.js';

/** Why a response that passed `checks` looks broken, unless they show that it was expected. */
export function explainSuspiciousResponse(
  exchange: Exchange,
  checks: Expectation,
  getExtracted: () => Value[],
): string | undefined {
  const { redirects, status = 0, statusName } = exchange.response;
  // These are all ways in which HTTP hides an error.
  if (statusName !== undefined) return undefined;
  const redirectProblem =
    redirects &&
    (explainLoginPage(exchange, checks, getExtracted()) ?? explainLostPost(exchange, checks));
  const problem =
    redirectProblem ?? explainBrokenJson(exchange, checks) ?? explainCutXml(exchange, checks);
  // A step that expects an error status expects an error in the body too.
  if (problem !== undefined || status >= 300) return problem;
  return (
    explainSoapFault(exchange, checks) ??
    explainHtmlForJson(exchange, checks, getExtracted) ??
    explainGraphqlErrors(exchange, checks) ??
    explainErrorEvent(exchange, checks)
  );
}
