import type { SourcePlace } from '../../model.js';
import { sourceError } from '../source-file.js';
import { splitOnce } from './words.js';

export interface Flag {
  /** The long name without its dashes. A URL by itself is `url`. */
  name: string;
  value: string;
}

const toSet = (names: string): ReadonlySet<string> => new Set(names.trim().split(/\s+/));

const SHORT_NAMES = new Map(
  [
    ...toSet(`
      #progress-bar 0http1.0 1tlsv1 4ipv4 6ipv6 :next Auser-agent bcookie Ccontinue-at ccookie-jar
      Ddump-header ddata Ecert ereferer Fform ffail Gget ggloboff Hheader Ihead iinclude
      Jremote-header-name jjunk-session-cookies Kconfig kinsecure Llocation mmax-time Nno-buffer
      nnetrc Oremote-name ooutput pproxytunnel qdisable Rremote-time rrange Sshow-error ssilent
      Tupload-file Uproxy-user uuser vverbose wwrite-out Xrequest xproxy Yspeed-limit yspeed-time
      Zparallel ztime-cond`),
  ].map((pair) => [pair.charAt(0), pair.slice(1)]),
);

/** These change neither the request nor whether it passes. */
const IGNORED_SWITCHES = toSet(`
  basic create-dirs disable fail fail-early fail-with-body http1.1 include ipv4 ipv6
  junk-session-cookies no-buffer no-keepalive no-progress-meter parallel progress-bar raw
  remote-header-name remote-name remote-name-all remote-time retry-all-errors retry-connrefused
  show-error show-headers silent ssl-no-revoke styled-output tcp-nodelay tlsv1 tlsv1.0 tlsv1.1
  tlsv1.2 tlsv1.3 trace-time verbose`);
const IGNORED_SETTINGS = toSet(`
  connect-timeout cookie-jar dump-header expect100-timeout keepalive-time limit-rate max-filesize
  max-redirs noproxy output output-dir retry-max-time speed-limit speed-time stderr trace
  trace-ascii write-out`);
const SWITCHES = toSet(`
  compressed digest get globoff head http2 http2-prior-knowledge insecure location location-trusted
  path-as-is`);
const SETTINGS = toSet(`
  abstract-unix-socket alt-svc aws-sigv4 cacert capath cert cert-type ciphers config connect-to
  continue-at cookie crlfile curves data data-ascii data-binary data-raw data-urlencode dns-servers
  doh-url etag-compare etag-save form form-string header hsts interface json key key-type local-port
  max-time netrc-file oauth2-bearer pass pinnedpubkey preproxy proto proto-default proto-redir proxy
  proxy-cacert proxy-header proxy-user range referer request request-target resolve retry
  retry-delay socks4 socks4a socks5 socks5-hostname time-cond tls-max unix-socket upload-file url
  url-query user user-agent variable`);

/** One list for each part of the command that `--next` starts. */
export function parseFlags(words: readonly string[], place: SourcePlace): Flag[][] {
  let flags: Flag[] = [];
  const groups = [flags];
  const rest = words.toReversed();
  const add = (name: string, attached?: string): void => {
    const value = takesValue(name) ? (attached ?? rest.pop()) : '';
    if (value === undefined) throw sourceError(place, `--${name} needs a value`);
    if (name === 'next') groups.push((flags = []));
    else if (!IGNORED_SWITCHES.has(name) && !IGNORED_SETTINGS.has(name))
      flags.push({ name, value });
  };
  for (let word; (word = rest.pop()) !== undefined;) {
    if (word === '--') continue;
    if (word.startsWith('--')) add(...splitOnce(word.slice(2), '='));
    else if (!/^-./.test(word)) {
      // It may be the value of a flag that is not known.
      const isValue =
        isUnknown(flags.at(-1)) &&
        !word.includes('://') &&
        words.some((other) => other.includes('://'));
      if (!isValue) add('url', word);
    } else {
      for (let index = 1; index < word.length; index++) {
        const name = SHORT_NAMES.get(word.charAt(index)) ?? word.charAt(index);
        add(name, word.slice(index + 1) || undefined);
        if (takesValue(name)) break;
      }
    }
  }
  return groups;
}

function isUnknown(flag: Flag | undefined): boolean {
  return flag !== undefined && !takesValue(flag.name) && !SWITCHES.has(flag.name);
}

function takesValue(name: string): boolean {
  return SETTINGS.has(name) || IGNORED_SETTINGS.has(name);
}

/** Remembers which flags were asked for, so that the others can be reported. */
export class FlagReader {
  private readonly asked = new Set<string>();

  constructor(private readonly flags: readonly Flag[]) {}

  all(...names: string[]): Flag[] {
    for (const name of names) this.asked.add(name);
    return this.flags.filter(({ name }) => names.includes(name));
  }

  last(...names: string[]): string | undefined {
    return this.all(...names).at(-1)?.value;
  }

  has(...names: string[]): boolean {
    return this.last(...names) !== undefined;
  }

  listUnread(): Flag[] {
    return this.flags.filter(({ name }) => !this.asked.has(name));
  }
}
