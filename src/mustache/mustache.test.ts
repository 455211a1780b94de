import { expect, test } from 'vitest';
import { compileTemplate } from './mustache.ts';

const VALUES = {
  text: 'a"b\\\n<é',
  n: 5,
  big: 9007199254740993n,
  zero: 0,
  no: false,
  blank: '',
  nothing: null,
  none: [],
  list: ['x', 'y', 3],
  grid: [[1, 2], [3]],
  rows: [{ k: 1 }, { k: 2, n: null }, { j: 3 }],
  map: new Map([['inner', new Map([['m', 1]])]]),
  'p.q': 7,
};
const render = (source, values = VALUES) => compileTemplate(source, { escape: 'json' }).render(values);

test.each([
  ['{{text}}', 'a\\"b\\\\\\n<é'],
  ['{{{text}}}|{{& text }}', 'a"b\\\n<é|a"b\\\n<é'],
  ['{{ n }} {{big}} {{no}} [{{nothing}}{{missing}}{{constructor}}{{text.length}}]', '5 9007199254740993 false []'],
  ['{{list}} {{map}} {{grid}}', '{0=x, 1=y, 2=3} {inner={m=1}} {0=[1, 2], 1=[3]}'],
  ['{{list.1}} {{list.size}} {{grid.0.1}} {{map.inner.m}} {{p.q}} [{{list.9}}]', 'y 3 2 1 7 []'],
  ['{{#zero}}0{{/zero}}{{#no}}a{{/no}}{{#blank}}b{{/blank}}{{#none}}c{{/none}}{{#n}}{{.}}{{/n}}', '05'],
  ['{{^zero}}0{{/zero}}{{^no}}a{{/no}}{{^blank}}b{{/blank}}{{^none}}c{{/none}}{{^missing}}d{{/missing}}', 'abcd'],
  ['{{#rows}}{{k}}{{n}},{{/rows}}', '15,2,5,'],
  ['{{#grid}}{{#.}}{{.}};{{/.}}{{0}}|{{/grid}}', '1;2;1|3;3|'],
  ['{{?list}}once{{/list}}', 'once'],
  ["{{#join}}list{{/join}} {{#join delimiter='||'}}list{{/join delimiter='||'}}", 'x,y,3 x||y||3'],
  ['{{#toJson}}map{{/toJson}} {{#tojson}}grid{{/tojson}} {{#toJson}}n{{/toJson}}', '{"inner":{"m":1}} [[1,2],[3]] 5'],
  ['{{#url}}{{#join}}list{{/join}} é~*!{{/url}}', 'x%2Cy%2C3+%C3%A9%7E*%21'],
  ['{{! note }}{{=<% %>=}}<%n%>{{n}}', '5{{n}}'],
  ['{"a":{{n}}}', '{"a":5}'],
  ['a\n  {{#n}}\n b\n  {{/n}}\nc', 'a\n b\nc'],
])('renders %j', (source, expected) => expect(render(source)).toBe(expected));

test.each([
  ['{{#a}}', "Failed to close 'a' tag"],
  ['{{#a}}{{/b}}', 'Mismatched start/end tags: a != b'],
  ['\n{{a', 'Improperly closed variable @[query-template:2]'],
  ['{{{a}}', 'Improperly closed variable'],
  ['{{}}', 'Empty mustache'],
  ['{{>other}}', 'Template other not found'],
  ['{{#join}}{{/join}}', 'must contain one and only one identifier'],
  ['{{#a}}'.repeat(101), 'at most 100 deep'],
])('refuses %j', (source, reason) => expect(() => render(source)).toThrow(reason));

test('leaves escaping and printing to its caller, and prefers later scopes', () => {
  const template = compileTemplate('{{a}} {{b}}', { escape: 'none', print: (value) => value.toFixed(1) });
  expect(template.render({ a: '"', b: 1 }, { b: 2 })).toBe('" 2.0');
  expect(template.constant).toBeUndefined();
  expect(compileTemplate('plain', { escape: 'none' }).constant).toBe('plain');
});

test('bounds its work and its output', () => {
  const values = { a: Array(1000).fill(1), long: 'x'.repeat(100_000) };
  expect(() => render('{{#a}}{{#a}}{{#a}}{{/a}}{{/a}}{{/a}}', values)).toThrow('steps');
  expect(() => render('{{#a}}{{{long}}}{{/a}}', values)).toThrow('characters');
});
