import { expect, test } from 'vitest';
import { abilitiesOf, bodyOf, questionIn } from './question.ts';

test('an index of images is searched by one unless a newer release has made it', () => {
  const search = (version) => {
    const abilities = abilitiesOf([{ _meta: { image_search: { version, field: 'look', model_id: 'colours' } } }]);
    return bodyOf(questionIn(new URLSearchParams('mode=image')), abilities, 'AAAA');
  };
  for (const version of [undefined, 1]) expect(search(version)).toMatchObject({ knn: { field: 'look' } });
  expect(() => search(2)).toThrow('has format version 2, and this Ballast reads up to 1');
});
