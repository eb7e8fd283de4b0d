// `{{$guid}}` and the like. Made-up data comes from short lists, since any such value will do.
import { getOwn } from '../../../../language/value.js';
import type { Dialect } from '../interpreter/script.js';
import { joinTexts } from '../javascript/operators.js';
import { randomInteger, randomItem, randomLetters, randomUuid } from '../javascript/random.js';
import { binary, call, generate, literal } from '../symbolic/code.js';
import { toCode } from '../symbolic/convert.js';
import { arrayOf, constant, term, TYPE, type JsValue } from '../symbolic/values.js';

type Generator = () => JsValue;

const DAY = 86_400_000;

const between =
  (min: number, max: number): Generator =>
  () =>
    randomInteger(constant(min), constant(max));
const oneOf =
  (words: string, separator = ' '): Generator =>
  () =>
    randomItem(arrayOf(words.split(separator).map(constant)));
const letters =
  (count: number): Generator =>
  () =>
    randomLetters(count);
const joined =
  (...pieces: (string | Generator)[]): Generator =>
  () =>
    joinTexts(pieces.map((piece) => (typeof piece === 'string' ? constant(piece) : piece())));
const now =
  (format?: string): Generator =>
  () =>
    term(
      generate('now', ...(format ? [literal(format)] : [])),
      format === undefined ? TYPE.string : TYPE.number,
    );
const daysAway =
  (operator: string, days: number): Generator =>
  () =>
    term(
      call(
        'format_time',
        binary(toCode(now('ms')()), operator, toCode(between(1000, days * DAY)())),
      ),
      TYPE.string,
    );

const firstName = oneOf('Ada Grace Alan Edsger Barbara');
const lastName = oneOf('Lovelace Hopper Turing Dijkstra Liskov');
const word = oneOf('amber birch cedar delta ember');
const email = joined('user-', letters(8), '@example.com');
const sentence = joined('Sample text ', letters(8), '.');
const digits = (count: number): Generator => joined(between(10 ** (count - 1), 10 ** count - 1));

function withAliases(entries: Record<string, Generator>): Record<string, Generator> {
  return Object.fromEntries(
    Object.entries(entries).flatMap(([names, generator]) =>
      names.split(' ').map((name) => [name, generator]),
    ),
  );
}

/** After `$random`. */
const listRandomValues = (): Record<string, Generator> =>
  withAliases({
    UUID: randomUuid,
    NanoId: letters(21),
    Int: between(0, 1000),
    Boolean: () => randomItem(arrayOf([constant(true), constant(false)])),
    AlphaNumeric: letters(1),
    'Email ExampleEmail': email,
    UserName: joined('user_', letters(8)),
    Password: joined('Pw', letters(13)),
    FirstName: firstName,
    LastName: lastName,
    FullName: joined(firstName, ' ', lastName),
    NamePrefix: oneOf('Dr. Mr. Ms.'),
    'Word Noun Verb Adjective LoremWord Product Department JobArea JobType': word,
    'Words LoremWords CompanyName ProductName JobTitle CatchPhrase': joined(word, ' ', letters(6)),
    'Phrase LoremSentence LoremSentences LoremParagraph LoremParagraphs LoremText LoremLines':
      sentence,
    'LoremSlug DomainWord': joined(word, '-', letters(6)),
    Color: oneOf('red green blue yellow'),
    HexColor: joined('#', letters(6)),
    City: oneOf('Lisbon Nairobi Osaka Quito'),
    Country: oneOf('Portugal Kenya Japan Ecuador'),
    CountryCode: oneOf('PT KE JP EC'),
    CurrencyCode: oneOf('EUR KES JPY USD'),
    StreetName: joined(lastName, ' Street'),
    StreetAddress: joined(between(1, 999), ' ', lastName, ' Street'),
    PhoneNumber: joined(digits(3), '-555-', digits(4)),
    Price: joined(between(1, 999), '.', digits(2)),
    BankAccount: digits(8),
    Latitude: joined(between(-89, 89), '.', digits(4)),
    Longitude: joined(between(-179, 179), '.', digits(4)),
    IP: joined('192.0.2.', between(1, 254)),
    DomainName: joined(letters(8), '.example.com'),
    'Url ImageUrl AvatarImage': joined('https://example.com/', letters(8)),
    FileName: joined(letters(8), '.txt'),
    Semver: joined(between(0, 9), '.', between(0, 9), '.', between(0, 9)),
    DateFuture: daysAway('+', 365),
    DatePast: daysAway('-', 365),
    DateRecent: daysAway('-', 1),
  });

function findForHttpClient(text: string): Generator | undefined {
  const [, name = '', list = ''] = /^\$([\w.]+)\s*\(?([-\d,\s]*)\)?$/.exec(text) ?? [];
  const numbers = (list.match(/-?\d{1,15}/g) ?? []).map(Number);
  const [first, second] = numbers;
  if (name === 'randomInt' || name === 'random.integer') {
    // The upper bound is left out there.
    if (first === undefined) return between(0, 1000);
    return second === undefined ? between(0, first - 1) : between(first, second - 1);
  }
  if (/^random\.(?:alphanumeric|hexadecimal)$/.test(name) && first !== undefined && first <= 32)
    return letters(first);
  if (name === 'random.alphabetic' && first !== undefined && first <= 32) {
    return joined(
      ...Array.from({ length: Math.min(first, 4) }, () => oneOf('a b c d e f g h')),
      'x'.repeat(Math.max(0, first - 4)),
    );
  }
  const others = {
    uuid: randomUuid,
    guid: randomUuid,
    'random.uuid': randomUuid,
    'random.email': email,
    timestamp: now('unix'),
    isoTimestamp: now(),
    'random.name.firstName': firstName,
    'random.name.lastName': lastName,
  };
  return numbers.length === 0 ? getOwn<Generator>(others, name) : undefined;
}

export function findDynamicVariable(text: string, dialect: Dialect): JsValue | undefined {
  if (dialect === 'http-client') return findForHttpClient(text)?.();
  if (text.startsWith('$random'))
    return getOwn(listRandomValues(), text.slice('$random'.length))?.();
  const others = { $guid: randomUuid, $timestamp: now('unix'), $isoTimestamp: now() };
  return getOwn<Generator>(others, text)?.();
}
