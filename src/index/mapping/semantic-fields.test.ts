import { expect, test } from 'vitest';
import { INFERENCE_FIELDS, withoutPassages } from './semantic-fields.ts';

test('only the passages are cut out of a source, and no key or text that ends as their name does', () => {
  const own = { [`a"${INFERENCE_FIELDS}`]: 1, text: `,"${INFERENCE_FIELDS}":2` };
  const passages = { [INFERENCE_FIELDS]: { text: [{ start: 0 }] } };
  for (const stored of [own, { ...own, ...passages }, { ...passages, ...own }])
    expect(withoutPassages(Buffer.from(JSON.stringify(stored))).toString()).toBe(JSON.stringify(own));
});
