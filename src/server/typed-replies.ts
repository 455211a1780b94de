import type { Action } from '../backend/actions.ts';
import { JsonScanner, Token } from '../json/scanner.ts';
import type { Rewriting } from './rewrite.ts';

/** The replies that name documents. */
export const TYPED_ACTIONS: ReadonlySet<Action> = new Set<Action>([
  ...(['index', 'create', 'update', 'delete', 'bulk', 'get', 'mget', 'explain'] as const),
  ...(['search', 'msearch', 'scroll', 'searchTemplate', 'msearchTemplate'] as const),
]);

/** Below these keys are users' own, which may include `_index`. */
const USER_DATA = new Set(['_source', 'fields', 'highlight', 'meta', 'key', 'after_key', 'value']);
const VALUES_PER_TURN = 4096;

/** Puts `"_type":"_doc"` after each document's `_index`, since Elasticsearch 7's Java client fails without it. */
export function* addTypes(json: Buffer): Rewriting {
  const scanner = new JsonScanner().reset(json);
  let text = '';
  let copied = 0;
  let values = 0;

  function* walk(): Generator<void, void> {
    if (++values % VALUES_PER_TURN === 0) yield;
    const token = scanner.peek();
    if (token === Token.Array)
      for (let more = scanner.firstElement(); more; more = scanner.nextElement()) yield* walk();
    else if (token !== Token.Object) scanner.skipValue();
    else {
      for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
        const key = scanner.text();
        const namesIndex = key === '_index' && scanner.peek() === Token.String;
        if (USER_DATA.has(key)) scanner.skipValue();
        else yield* walk();
        if (!namesIndex) continue;
        text += `${json.toString('utf8', copied, scanner.position)},"_type":"_doc"`;
        copied = scanner.position;
      }
    }
  }

  yield* walk();
  return text + json.toString('utf8', copied);
}
