import { ApiError } from '../../common/errors.ts';
import { componentCount, componentsOf } from '../../index/mapping/fields/vector/values.ts';
import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { readJson } from '../../json/parse.ts';
import { JsonScanner, Token } from '../../json/scanner.ts';
import { quote } from '../../json/stringify.ts';
import { readVector } from '../../search/vector/nearest-query.ts';
import { DATA, type RemoteField } from './remote-fields.ts';
import { marked } from './spellings.ts';

type Fields = ReadonlyMap<string, RemoteField>;

/**
 * Rewrites the vectors that the cluster would not take as they are, and leaves every other byte. `roots` are the members
 * that hold a document, for the body of an update. What is not JSON is left for the cluster to refuse.
 */
export function toRemoteDocument(document: Buffer, fields: Fields, roots?: readonly string[]): Buffer {
  if (!mayNeedRewriting(document, fields)) return document;
  const rewriter = new Rewriter(document, fields);
  try {
    return rewriter.run(roots);
  } catch (error) {
    if (error instanceof ApiError) return document;
    throw error;
  }
}

/** Most documents hold plain arrays, which shows without reading the numbers. */
function mayNeedRewriting(document: Buffer, fields: Fields): boolean {
  for (const { field, remoteName } of fields.values()) {
    if (field.needsUnitLength || field.element === 'bit' || remoteName !== field.name) return true;
    const keyEnd = `${field.name.slice(field.name.lastIndexOf('.') + 1)}"`;
    const first = document.indexOf(keyEnd);
    if (first < 0 && document.includes('\\u')) return true;
    for (let at = first; at >= 0; at = document.indexOf(keyEnd, at + 1)) {
      const start = at + Buffer.byteLength(keyEnd);
      if (!/^\s*:\s*[[n]/.test(document.toString('latin1', start, start + 8))) return true;
    }
  }
  return false;
}

class Rewriter {
  private readonly scanner = new JsonScanner();
  private readonly pieces: Buffer[] = [];
  private copiedTo = 0;

  constructor(
    private readonly document: Buffer,
    private readonly fields: Fields,
  ) {
    this.scanner.reset(document);
  }

  run(roots: readonly string[] | undefined): Buffer {
    const { scanner, document, pieces } = this;
    if (!roots) this.visit('');
    else if (scanner.peek() === Token.Object)
      for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
        if (roots.includes(scanner.text())) this.visit('');
        else scanner.skipValue();
      }
    return pieces.length === 0 ? document : Buffer.concat([...pieces, document.subarray(this.copiedTo)]);
  }

  private visit(prefix: string): void {
    const { scanner, fields } = this;
    const token = scanner.peek();
    if (token === Token.Array)
      for (let more = scanner.firstElement(); more; more = scanner.nextElement()) this.visit(prefix);
    else if (token !== Token.Object) scanner.skipValue();
    else
      for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
        const name = prefix + scanner.text();
        const own = fields.get(name);
        const outer = name === prefix + DATA ? fields.get(prefix.slice(0, -1)) : undefined;
        if (own && scanner.peek() !== Token.Object) this.rewrite(own.field, own.remoteName !== own.field.name);
        else if (outer) this.rewrite(outer.field, false);
        else this.visit(`${name}.`);
      }
  }

  private rewrite(field: VectorField, isWrapped: boolean): void {
    const { scanner } = this;
    const token = scanner.peek();
    const start = scanner.position;
    const json = readJson(scanner);
    if (token === Token.Null) return;
    let text: string;
    try {
      const given = readVector(json, field.name) as Float32Array | string;
      const values = componentsOf(given, field, field.spelling ?? 'little-endian');
      const isPlain =
        typeof given !== 'string' &&
        given.length === componentCount(field) &&
        values.every((value, i) => value === given[i]);
      if (isPlain && !isWrapped) return;
      text = marked(values, given, field, isWrapped);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      // The cluster fails this document alone, and quotes the value in its reason.
      text = quote(error.message);
    }
    this.pieces.push(this.document.subarray(this.copiedTo, start), Buffer.from(text));
    this.copiedTo = scanner.position;
  }
}
