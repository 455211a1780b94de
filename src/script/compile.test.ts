import { describe, expect, test } from 'vitest';
import { SNIPPETS, FUNCTIONS } from '../../test/opensearch/scripts/snippets.ts';
import { Random } from '../../test/support/random.ts';
import { ApiError } from '../common/errors.ts';
import { parseJson } from '../json/parse.ts';
import { compileScript } from './compile.ts';
import { parseValue, stringifyValue } from './json-values.ts';
import { parseScript } from './script-spec.ts';
import { tokenize } from './syntax/tokens.ts';
import { textOf } from './values.ts';

const compile = (source, context = 'painless_test', params = '{}') =>
  compileScript({ source, lang: 'painless', params }, context, new Map());
const run = (source) => textOf(compile(source).run());

function failureOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof ApiError) return error;
    throw error;
  }
  throw new Error('it did not fail');
}

describe('a script', () => {
  test.each([
    [
      '[1/2, 1/2.0, -7 % 3, 2147483647 + 1, 9007199254740993L + 2, 0.1f + 0.2f, (byte) 200, 010, 0x1F]',
      '[0, 0.5, -1, -2147483648, 9007199254740995, 0.3, -56, 8, 31]',
    ],
    [
      'def a = 1; a += 1.5; double d = 1; def n = null; [a, d, a == 2L, n?.x ?: "none", 1 + 2 + "a" + 1]',
      '[2, 1.0, true, none, 3a1]',
    ],
    ['int f(int n) { n < 2 ? 1 : n * f(n - 1) } int sum = 0; for (x in [1, 2, 3]) sum += f(x); sum', '9'],
    ['try { Integer.parseInt("x") } catch (IllegalArgumentException e) { e.message }', 'For input string: "x"'],
    ['["bb", "a", "cc"].stream().sorted().collect(Collectors.groupingBy(String::length))', '{1=[a], 2=[bb, cc]}'],
    [
      'def m = ["b": 1, "a": null, "c": 2]; m.values().removeIf(v -> v == null); [m, new HashSet([1.5, 1.5, 1, 1L]).size()]',
      '[{b=1, c=2}, 3]',
    ],
    ['/(\\w+)@(\\w+)/.matcher("a@b").replaceAll("$2.$1") + String.format(" %05.1f", new def[] {2.25})', 'b.a 002.3'],
    ['ZonedDateTime.parse("2021-03-27T02:30+01:00[Europe/Paris]").plusDays(1)', '2021-03-28T03:30+02:00[Europe/Paris]'],
    ['def m = ["__proto__": 1]; [m.__proto__, m.constructor, params.toString]', '[1, null, null]'],
    [
      '["0,000", "#,####", "0.0%", "0.00000000000000000000"].collect(p -> new DecimalFormat(p).format(p == "#,####" ? 123456 : 0.1))',
      '[0,000, 12,3456, 10.0%, 0.10000000000000000000]',
    ],
    [
      'def f = new DecimalFormat("#.00"); [f.format(1.005), f.format(1e22), f.format(0.0 / 0), f.format(-1.0 / 0)]',
      '[1.00, 10000000000000000000000.00, NaN, -∞]',
    ],
  ])('gives the result of %s', (source, result) => expect(run(source)).toBe(result));

  test.each([
    'def m = [:]; m[m] = 1; m',
    'def s = new HashSet(); s.add(s); s',
    'def l = []; l.add(Optional.of(l)); l',
    'def m = [1: 1]; def entry = m.entrySet().iterator().next(); entry.setValue(entry); entry',
  ])('gives a result that is refused for holding itself: %s', (source) => {
    const result = compile(source).run();
    expect(failureOf(() => textOf(result))).toMatchObject({ status: 400, message: expect.stringContaining('itself') });
  });

  test('is told where it has failed', () => {
    const source = 'int a = 1; int b = a/0; return b';
    expect(failureOf(() => run(source))).toMatchObject({
      message: 'runtime error',
      details: {
        script: source,
        script_stack: ['b = a/0; ', '    ^---- HERE'],
        position: { offset: 19, start: 15, end: 24 },
      },
      cause: { type: 'arithmetic_exception' },
    });
    expect(failureOf(() => compile('1 + foo'))).toMatchObject({
      message: 'compile error',
      details: { script_stack: ['1 + foo', '    ^---- HERE'] },
      cause: { message: 'cannot resolve symbol [foo]' },
    });
  });

  const DOUBLED = 'def l = [1]; for (int i = 0; i < 60; i++) l = [l, l];';
  test.each(
    [
      ['int i = 0; while (i >= 0) { try { i = 1 } catch (Exception e) { } }', 'painless_error'],
      ['def s = "ab"; while (true) s += s', 'painless_error'],
      ['def l = [1]; while (true) l.addAll(l)', 'painless_error'],
      ['new int[100000][100000]', 'painless_error'],
      ['IntStream.range(0, Integer.MAX_VALUE).sum()', 'painless_error'],
      ['String.format("%999999999d", new def[] {1})', 'painless_error'],
      ['def s = "aaaa"; while (true) s = s.replace("a", s)', 'painless_error'],
      [`${DOUBLED} l.hashCode()`, 'painless_error'],
      ['int f(int n) { f(n) } f(1)', 'stack_overflow_error'],
      ['def l = []; l.add(l); l.toString()', 'illegal_argument_exception'],
      ['BigInteger.TEN.pow(100000000)', 'arithmetic_exception'],
      ['('.repeat(30_000), 'stack_overflow_error'],
      [`"a" =~ /(${'a'.repeat(5000)}){1000}/`, 'illegal_argument_exception'],
    ].map(([source, type]) => [source.slice(0, 70), source, type]),
  )('is stopped in %s', (_, source, type) => {
    expect(failureOf(() => run(source))).toMatchObject({ type: 'script_exception', cause: { type } });
  });

  test('fails only with a script_exception, however it is garbled', () => {
    const random = new Random('garbled');
    const scripts = Object.values(SNIPPETS)
      .flat()
      .map((snippet) => tokenize(snippet).map(({ text }) => text));
    let ran = 0;
    for (let round = 0; round < 1500; round++) {
      const tokens = [...random.pick(scripts)];
      const at = random.int(0, tokens.length - 1);
      const strays = random.chance(0.5)
        ? tokens
        : random.pick([...scripts, ['null', '-1', '[]', '[:]', "''", '1.5', '2147483647']]);
      tokens.splice(
        at,
        random.pick([0, 1, 1, 1]),
        ...random.list(random.chance(0.8) ? 1 : 0, 1, () => random.pick(strays)),
      );
      const source = FUNCTIONS + tokens.join(' ');
      try {
        compile(source).run();
        ran++;
      } catch (error) {
        expect(error.type ?? error.stack, source).toBe('script_exception');
      }
    }
    expect(ran).toBeGreaterThan(100);
  });
});

describe('a script on documents', () => {
  test('keeps the kinds of numbers in its parameters and in the document', () => {
    const spec = parseScript(
      parseJson('{"source": "ctx.a = params.a / 2; ctx.b = params.b / 2", "params": {"a": 1,\n "b": 1.0}}'),
    );
    const ctx = parseValue('{"2":1.0,"1":9007199254740993}');
    compileScript(spec, 'ingest', new Map()).run(ctx);
    expect(stringifyValue(ctx)).toBe('{"2":1.0,"1":9007199254740993,"a":0,"b":0.5}');
  });

  test('shares nothing between them', () => {
    const script = compile(
      'params.seen.add(1); ctx.count = params.seen.size(); ctx.tags = params.tags',
      'ingest',
      '{"seen":[],"tags":[]}',
    );
    const keeper = compile('ctx.tags = params.tags', 'ingest', '{"tags":[]}');
    for (const each of [script, script, keeper, keeper]) {
      const ctx = parseValue('{"count":1}');
      each.run(ctx);
      expect(stringifyValue(ctx)).toBe('{"count":1,"tags":[]}');
      ctx.get('tags').push('changed later');
    }
  });

  test('may not change one in a condition, or make one hold itself', () => {
    const ctx = parseValue('{"tags":["b","a"]}');
    expect(
      compile('def own = new ArrayList(ctx.tags); own.sort(null); own[0] == "a"', 'processor_conditional').run(ctx),
    ).toBe(true);
    for (const change of ['ctx.tags.sort(null)', 'ctx.a = 1', 'ctx.keySet().clear()', 'ctx.values().clear()'])
      expect(failureOf(() => compile(`${change}; true`, 'processor_conditional').run(ctx)).cause.type).toBe(
        'unsupported_operation_exception',
      );
    expect(stringifyValue(ctx)).toBe('{"tags":["b","a"]}');
    expect(failureOf(() => compile('ctx.self = ctx', 'ingest').run(ctx)).cause.message).toContain('self-referencing');
  });
});
