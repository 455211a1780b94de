import type { ByteRange } from '../common/bytes.ts';
import { JsonScanner, Token } from './scanner.ts';
import { stringifyJson } from './stringify.ts';
import { RawJson } from './value.ts';

/** An object whose other values are left as the text that they were sent as. */
type Tree = Map<string, Tree | RawJson>;

/** Lays one JSON object over another. Objects merge; all else is replaced. What is kept keeps its spelling. */
export function mergeJson(base: ByteRange, changes: ByteRange): { text: string; changed: boolean } {
  const [tree, other] = [base, changes].map(
    ({ bytes, start, end }) => readTree(new JsonScanner().reset(bytes, start, end)) as Tree,
  );
  const changed = mergeInto(tree, other);
  return { text: stringifyJson(tree), changed };
}

function mergeInto(tree: Tree, changes: Tree): boolean {
  let changed = false;
  for (const [key, value] of changes) {
    const old = tree.get(key);
    if (old instanceof Map && value instanceof Map) {
      changed = mergeInto(old, value) || changed;
    } else {
      changed ||= !(old instanceof RawJson && value instanceof RawJson && meansTheSame(old.text, value.text));
      tree.set(key, value);
    }
  }
  return changed;
}

function readTree(scanner: JsonScanner): Tree | RawJson {
  if (scanner.peek() !== Token.Object) {
    const start = scanner.position;
    scanner.skipValue();
    return new RawJson(scanner.bytes.toString('utf8', start, scanner.position));
  }
  const tree: Tree = new Map();
  for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
    const key = scanner.text();
    if (tree.has(key)) throw scanner.error(`Duplicate field '${key}'`);
    tree.set(key, readTree(scanner));
  }
  return tree;
}

function meansTheSame(a: string, b: string): boolean {
  const canonicalOf = (text: string): string => canonical(new JsonScanner().reset(Buffer.from(text)));
  return a === b || canonicalOf(a) === canonicalOf(b);
}

/** One spelling for each value. As in OpenSearch, 1 and 1.0 are different values, and 1.0 and 1.00 are not. */
function canonical(scanner: JsonScanner): string {
  const token = scanner.peek();
  const parts: string[] = [];
  if (token === Token.Object) {
    for (let more = scanner.firstKey(); more; more = scanner.nextKey())
      parts.push(`${JSON.stringify(scanner.text())}:${canonical(scanner)}`);
    return `{${parts.sort().join()}}`;
  }
  if (token === Token.Array) {
    for (let more = scanner.firstElement(); more; more = scanner.nextElement()) parts.push(canonical(scanner));
    return `[${parts.join()}]`;
  }
  scanner.readScalar(token);
  if (token === Token.String) return JSON.stringify(scanner.text());
  if (token !== Token.Number || scanner.integral) return scanner.text();
  return Object.is(scanner.double(), -0) ? '-0d' : `${scanner.double()}d`;
}
