import { describe, expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { member } from './harness/compare.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';
import { randomArithmetic } from './scripts/expressions.ts';
import { FUNCTIONS, MALFORMED, SNIPPETS } from './scripts/snippets.ts';

const EXECUTE = 'POST /_scripts/painless/_execute';
const SEPARATOR = '~~~';

/** OpenSearch compiles only 75 scripts in five minutes, so many snippets travel as one. Of an exception, the class counts. */
function bundled(snippets: string[]): string {
  const functions = snippets.map((body, i) => `def snippet${i}() { ${body} }`);
  const calls = snippets.map(
    (_, i) => `try { out.add('' + snippet${i}()) } catch (Exception e) { out.add(e.toString().splitOnToken(':')[0]) }`,
  );
  return [FUNCTIONS, ...functions, 'def out = [];', ...calls, `String.join('${SEPARATOR}', out)`].join('\n');
}

describe('Painless', () => {
  const pair = usePair();
  const onBoth = (source: string) =>
    Promise.all(
      [pair.reference, pair.subject].map((side) => side.send({ route: EXECUTE, body: { script: { source } } })),
    );
  const random = new Random(SEED, 'arithmetic');
  const groups = { ...SNIPPETS, 'random arithmetic': random.list(200, 200, () => randomArithmetic(random)) };

  test.each(Object.entries(groups))('agrees on %s', async (_, snippets) => {
    const [expected, actual] = (await onBoth(bundled(snippets))).map(({ body }) => {
      const why = JSON.stringify([member(body, 'error', 'script_stack'), member(body, 'error', 'caused_by') ?? body]);
      expect(member(body, 'result'), why).toBeDefined();
      return String(member(body, 'result')).split(SEPARATOR);
    });
    const results = snippets.map((snippet, i) => ({ snippet, expected: expected[i], actual: actual[i] }));
    expect(results.filter(({ expected, actual }) => expected !== actual)).toEqual([]);
  });

  test.each(MALFORMED)('refuses %s', async (source) => {
    const [expected, actual] = (await onBoth(source)).map(({ status, body }) => ({
      status,
      ...Object.fromEntries(['type', 'reason', 'script', 'lang'].map((key) => [key, member(body, 'error', key)])),
      cause: member(body, 'error', 'caused_by', 'type'),
    }));
    expect(actual).toEqual({ ...expected, reason: 'compile error' });
  });
});
