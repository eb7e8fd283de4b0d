import fc from 'fast-check';
import { childPath } from '../../src/language/preview.js';
import { diffLines, findChangedRange } from '../../src/reporters/html/browser/code/diff.js';
import { findFailingLines } from '../../src/reporters/html/browser/code/failing-lines.js';
import { findFieldLines } from '../../src/reporters/html/browser/code/field-levels.js';
import { formatJson } from '../../src/reporters/html/browser/code/json.js';
import { formatXml } from '../../src/reporters/html/browser/code/xml.js';
import { hostileText } from '../support/results.js';

const holds = (...property) => fc.assert(fc.property(...property), { seed: 7, numRuns: 300 });
const printed = (lines) =>
  lines.map(({ depth, tokens }) => '  '.repeat(depth) + tokens.map(({ text }) => text).join(''));
const squeezed = (text) => text.replace(/\s/g, '');

describe('JSON', () => {
  test('is laid out as JSON.stringify does it', () => {
    holds(fc.jsonValue(), fc.constantFrom(0, 3), (value, indent) => {
      expect(printed(formatJson(JSON.stringify(value, null, indent))).join('\n')).toBe(JSON.stringify(value, null, 2));
    });
  });

  test('keeps numbers as they were written', () => {
    expect(printed(formatJson('[9007199254740993,1.10,1e999]'))).toEqual([
      '[',
      '  9007199254740993,',
      '  1.10,',
      '  1e999',
      ']',
    ]);
  });

  const marked = (text, ...paths) => {
    const lines = formatJson(text);
    return [...findFailingLines(lines, paths)].map(([index, missing]) => [printed(lines)[index].trim(), ...missing]);
  };

  test('a path leads to its field, whatever the key', () => {
    holds(fc.oneof(hostileText, fc.string()), (key) => {
      const text = JSON.stringify([{ [key]: 'no' }, { [`${key}x`]: { [key]: 'no' }, [key]: 'yes' }]);
      expect(marked(text, childPath('$[1]', key))).toEqual([[expect.stringMatching(/: "yes",?$/)]]);
    });
  });

  test('a missing field marks what should hold it', () => {
    expect(marked('{"a":{"b":1},"c":[]}', '$.a.x.y', '$.a.z', '$.c[0]', '$')).toEqual([
      ['"a": {', 'x', 'z'],
      ['"c": []', '0'],
      ['{'],
    ]);
  });

  test('a field beyond a cut is not called missing', () => {
    expect(marked('{"a":{"b":1},"c":[1,"lo…', '$.c[5]', '$.d', '$.a.x', '$.c[0]')).toEqual([['"a": {', 'x'], ['1,']]);
    expect(marked('{"a":1,"c":…', '$.c.d')).toEqual([]);
  });
});

test('XML is indented, with text kept beside its tags', () => {
  const xml = '<?xml version="1.0"?>\n<a b="x>y"><!-- <c> --><c> t </c><d/>mixed<e><![CDATA[<f>]]></e><g></g></a>';
  expect(printed(formatXml(xml))).toEqual([
    '<?xml version="1.0"?>',
    '<a b="x>y">',
    '  <!-- <c> -->',
    '  <c> t </c>',
    '  <d/>',
    '  mixed',
    '  <e><![CDATA[<f>]]></e>',
    '  <g></g>',
    '</a>',
  ]);
});

test.each([formatJson, formatXml])('%p loses nothing of a broken text but white space', (format) => {
  const pieces = fc.constantFrom(...'{}[],:"\\<>/ a', '<a>', '</a>');
  holds(fc.string({ unit: fc.oneof(pieces, pieces, hostileText), maxLength: 40, size: 'max' }), (text) => {
    expect(squeezed(printed(format(text)).join(''))).toBe(squeezed(text));
  });
});

describe('a diff', () => {
  test('shows only what differs, and a trailing comma is no difference', () => {
    const lines = diffLines(['a,', 'b,', 'c'], ['a,', 'x,', 'c,', 'd']);
    expect(lines.map(({ side, text }) => `${side} ${text}`)).toEqual([
      'same a,',
      'expected b,',
      'found x,',
      'same c,',
      'found d',
    ]);
  });

  test('holds both sides whole', () => {
    const side = fc.array(fc.constantFrom('a', 'b', 'c', ''));
    holds(side, side, (expected, found) => {
      const without = (other) => diffLines(expected, found).flatMap(({ side, text }) => (side === other ? [] : text));
      expect([without('found'), without('expected')]).toEqual([expected, found]);
    });
  });

  test('marks whole words within a line', () => {
    const line = '"state": "pending",';
    expect(line.slice(...findChangedRange(line, '"state": "paid"'))).toBe('pending');
  });
});

describe('the levels of fields', () => {
  function levelsOf(value, levels) {
    const lines = formatJson(JSON.stringify(value));
    const fields = Object.entries(levels).map(([path, level]) => ({ path, level }));
    return Array.from(
      findFieldLines(lines, fields),
      ([index, { level }]) => `${level} ${printed(lines)[index].trim()}`,
    );
  }

  test('reach each item of a list and each value of a map, and no object that has fields', () => {
    const value = { items: [{ id: 1 }, { id: 2, new: 3 }], stock: { total: 9, a: 4, '*': 5 }, either: { 0: 6 } };
    const levels = { '$.items': 'presence', '$.items[*].id': 'type', '$.stock.*': 'unchecked', '$.either[*]': 'used' };
    expect(levelsOf(value, { ...levels, '$.stock.total': 'value', "$.stock['*']": 'unknown' })).toEqual([
      'presence "items": [',
      'type "id": 1',
      'type "id": 2,',
      'value "total": 9,',
      'unchecked "a": 4,',
      'unknown "*": 5',
    ]);
  });

  test('find any key', () => {
    holds(hostileText, (key) => {
      expect(levelsOf([{ [key]: 1 }, { [`${key}x`]: 2 }], { [childPath('$[*]', key)]: 'value' })).toEqual([
        `value ${JSON.stringify(key)}: 1`,
      ]);
    });
  });
});
