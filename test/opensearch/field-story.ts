import { test } from 'vitest';
import type { JsonOutput, JsonOutputObject } from '../../src/json/value.ts';
import { createIndex, PREFIX, type Call } from './harness/calls.ts';
import type { Pair } from './harness/pair.ts';

export interface Story {
  readonly settings?: JsonOutputObject;
  readonly documents?: JsonOutputObject[];
  /** Mapping updates. The documents are written again after each. */
  readonly updates?: JsonOutputObject[];
  readonly queries?: JsonOutput[];
  readonly searches?: JsonOutputObject[];
}

/** Makes tests of one mapping each. Any step after the first may be refused, if both servers refuse it alike. */
export function storiesFor(pair: Pair, topic: string) {
  let created = 0;
  return (name: string, mappings: JsonOutputObject, steps: Story): void => {
    const { settings, documents = [], updates = [], queries = [], searches = [] } = steps;
    const index = `${PREFIX}${topic}-${created++}`;
    const show = { route: `GET /${index}/_mapping` };
    // A refused document takes no sequence number here, and may take one in OpenSearch.
    const writes = (turn: number): Call[] =>
      documents.map((body, id) => ({ route: `PUT /${index}/_doc/${turn}-${id}`, body, ignore: ['_seq_no'] }));
    test(name, async () => {
      const { route, body } = createIndex(index, mappings);
      await pair.succeed({ route, body: { mappings, settings: { ...body.settings, ...settings } } });
      await pair.agreeOnAll([
        ...writes(0),
        ...documents.map((_, id) => ({ route: `GET /${index}/_doc/0-${id}`, ignore: ['_seq_no'] })),
        show,
        ...updates.flatMap((body, i) => [{ route: `PUT /${index}/_mapping`, body }, ...writes(i + 1), show]),
        { route: `POST /${index}/_refresh` },
        ...[...queries.map((query) => ({ query })), ...searches].map((body) => ({
          route: `POST /${index}/_search?size=100`,
          body,
        })),
      ]);
    });
  };
}

export const fields = (properties: JsonOutputObject) => ({ properties });
export const each = (name: string, values: JsonOutput[]) => values.map((value) => ({ [name]: value }));
