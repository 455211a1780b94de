import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { inTurns } from './rewrite.ts';
import { toYaml } from './yaml.ts';

const yamlOf = (json) => inTurns(toYaml(Buffer.from(json)));

test('a YAML reader finds the value that the JSON had', async () => {
  const values = fc.jsonValue({ stringUnit: 'binary', maxDepth: 4 }).map((value) => JSON.stringify(value));
  const readsBack = async (json) => {
    expect(parse(await yamlOf(json))).toEqual(JSON.parse(json));
  };
  const examples = [[`{"no":1,"a: b":[[],[[1,{}]]],"":null,"${'k'.repeat(2000)}":[{"1":"\\n"}]}`]];
  await fc.assert(fc.asyncProperty(values, readsBack), { seed: 1, numRuns: 200, examples });
});

test('the layout is that of OpenSearch, and longs stay exact', async () => {
  expect(await yamlOf('{"a":[{"b":9007199254740993,"c":{"d":"e"}}]}')).toBe(
    '---\na:\n- b: 9007199254740993\n  c:\n    d: "e"\n',
  );
});
