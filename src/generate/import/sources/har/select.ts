import { getHeader, listSetCookies, type Entry } from './entries.js';

/** Why an entry is left out, as a noun that can be counted. */
export type Omission =
  'asset' | 'page' | 'preflight' | 'tracker call' | 'stream' | 'unanswered request';

const CALL_TYPE = /^(xhr|fetch|empty)$/;
const ASSET_TYPE =
  /^(script|style(sheet)?|image|font|media|audio|video|manifest|(text)?track|\w*worker)$/;
const ASSET_MIME_TYPE =
  /^(image|font|audio|video)\/|javascript|ecmascript|^text\/css|wasm|font-|manifest\+json/;
const ASSET_PATH =
  /\.(m?js|css|map|png|jpe?g|gif|svg|ico|webp|avif|woff2?|ttf|otf|eot|mp[34]|webm|wasm|webmanifest)$/i;
const TRACKER_DOMAINS = `
  google-analytics.com analytics.google.com googletagmanager.com googlesyndication.com
  googleadservices.com doubleclick.net facebook.net bat.bing.com clarity.ms ads.linkedin.com
  analytics.tiktok.com analytics.twitter.com segment.io segment.com mixpanel.com amplitude.com
  heapanalytics.com hotjar.com hotjar.io fullstory.com logrocket.io ingest.sentry.io
  ingest.us.sentry.io ingest.de.sentry.io bugsnag.com nr-data.net browser-intake-datadoghq.com
  browser-intake-datadoghq.eu cloudflareinsights.com i.posthog.com plausible.io hs-analytics.net
  scorecardresearch.com criteo.com`
  .trim()
  .split(/\s+/);
const TRACKER_PATH =
  /^\/(cdn-cgi\/rum|_vercel\/(speed-)?insights|g\/collect$|matomo\.php|api\/\d+\/envelope\/)/;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
/** A browser follows a redirect at once, so only this many later entries are searched. */
const REDIRECT_WINDOW = 200;

/** Makes one entry of each chain of redirects, with the first request and the last response. */
export function joinRedirects(entries: readonly Entry[]): Entry[] {
  const followed = new Set<Entry>();
  return entries.flatMap((first, start) => {
    if (followed.has(first)) return [];
    const later = REDIRECT_STATUSES.includes(first.response.status)
      ? entries.slice(start + 1, start + REDIRECT_WINDOW)
      : [];
    const redirects: Entry['redirects'] = [];
    let last = first;
    for (const entry of later) {
      if (followed.has(entry) || entry.method === 'OPTIONS' || !leadsTo(last, entry.url)) continue;
      followed.add(entry);
      redirects.push(last.response);
      last = entry;
    }
    return [{ ...first, response: last.response, redirects }];
  });
}

export const isRedirect = (status: number): boolean => REDIRECT_STATUSES.includes(status);

function leadsTo({ response, url }: Entry, target: URL): boolean {
  const location = getHeader(response.headers, 'location');
  if (!isRedirect(response.status) || !location || !URL.canParse(location, url.href)) return false;
  return new URL(location, url).href.split('#')[0] === target.href.split('#')[0];
}

export function findOmission(entry: Entry): Omission | undefined {
  const { method, url, headers, resourceType, response } = entry;
  if (
    /^wss?:$/.test(url.protocol) ||
    response.status === 101 ||
    response.mimeType.includes('event-stream')
  ) {
    return 'stream';
  }
  if (!/^https?:$/.test(url.protocol)) return 'asset';
  if (
    method === 'OPTIONS' &&
    (resourceType === 'preflight' || getHeader(headers, 'access-control-request-method'))
  ) {
    return 'preflight';
  }
  const isTracker = TRACKER_DOMAINS.some((domain) => `.${url.hostname}`.endsWith(`.${domain}`));
  if (
    isTracker ||
    TRACKER_PATH.test(url.pathname) ||
    /^(ping|beacon|csp|report)/.test(resourceType)
  ) {
    return 'tracker call';
  }
  if (method === 'GET' && isAsset(entry)) return 'asset';
  if (response.status === 0) return 'unanswered request';
  const isPage =
    method === 'GET' && response.mimeType.includes('html') && !CALL_TYPE.test(resourceType);
  // The jar needs a page that starts a session.
  return isPage && listSetCookies(entry).length === 0 ? 'page' : undefined;
}

function isAsset({ url, resourceType, response }: Entry): boolean {
  if (ASSET_TYPE.test(resourceType)) return true;
  if (
    ASSET_PATH.test(url.pathname) &&
    (url.pathname.endsWith('.map') || !response.mimeType.includes('json'))
  )
    return true;
  return !CALL_TYPE.test(resourceType) && ASSET_MIME_TYPE.test(response.mimeType);
}

/** What the browser adds by itself. A conditional header would turn the answer into a 304. */
const BROWSER_HEADER =
  /^(:.*|sec-.*|host|cookie|user-agent|accept-(encoding|language)|referer|origin|dnt|priority|pragma|cache-control|purpose|upgrade-insecure-requests|if-none-match|if-modified-since|x-client-data|traceparent|tracestate|baggage|sentry-trace|newrelic|x-datadog-.*)$/i;
const BROWSER_ACCEPT =
  /^\*\/\*$|^text\/html,application\/xhtml|^application\/json, text\/plain, \*\/\*$/;

export function isBrowserHeader(name: string, value: string): boolean {
  return BROWSER_HEADER.test(name) || (/^accept$/i.test(name) && BROWSER_ACCEPT.test(value));
}
