import { Token, type JsonScanner } from '../../../../json/scanner.ts';
import type { DocumentSink } from '../../field.ts';
import { readSpelling } from './digits.ts';
import { elideArray, elideBase64, type NumberSpans } from './source.ts';
import {
  checkDimension,
  componentsOf,
  MAX_DIMENSION,
  notAVector,
  storedSize,
  type Spelling,
  type VectorSpace,
} from './values.ts';

const floats = new Float32Array(MAX_DIMENSION);
const spans: NumberSpans = {
  starts: new Int32Array(MAX_DIMENSION),
  ends: new Int32Array(MAX_DIMENSION),
  styles: new Uint8Array(MAX_DIMENSION),
};

/** Hands a document's vector to a sink. Both ways return its components, which hold until the next is read. */
export class VectorReader {
  private readonly stored: Buffer;
  /** Undefined if the source keeps the text: no marker stands for bytes, or for a name that UTF-8 cannot spell. */
  private readonly markerName: Buffer | undefined;

  constructor(
    private readonly space: VectorSpace,
    private readonly spelling: Spelling,
  ) {
    const areFloats = space.element === 'float';
    this.stored = areFloats ? Buffer.from(floats.buffer, 0, storedSize(space)) : Buffer.alloc(storedSize(space));
    const encoded = Buffer.from(space.name);
    this.markerName = areFloats && encoded.toString() === space.name ? encoded : undefined;
  }

  readArray(scanner: JsonScanner, sink: DocumentSink): Float32Array {
    let count = 0;
    for (let more = scanner.firstElement(); more; more = scanner.nextElement(), count++) {
      if (scanner.peek() !== Token.Number) throw notAVector(this.space.name);
      if (count < floats.length) readComponent(scanner, count);
      else scanner.readScalar(Token.Number);
    }
    if (count > floats.length) checkDimension(count, this.space);
    const values = this.add(floats.subarray(0, count), sink);
    if (this.markerName) elideArray(this.markerName, count, scanner.bytes, spans, sink);
    return values;
  }

  readText(scanner: JsonScanner, sink: DocumentSink): Float32Array {
    const text = scanner.text();
    const values = this.add(text, sink);
    if (this.markerName && !scanner.escaped && text === this.stored.toString('base64'))
      elideBase64(this.markerName, scanner.tokenStart, scanner.tokenEnd, sink);
    return values;
  }

  private add(given: Float32Array | string, sink: DocumentSink): Float32Array {
    const { space, stored } = this;
    const values = componentsOf(given, space, this.spelling);
    if (space.element !== 'float') stored.set(values);
    else if (values !== given) floats.set(values);
    sink.addVector(space.name, stored);
    return values;
  }
}

function readComponent(scanner: JsonScanner, index: number): void {
  spans.starts[index] = scanner.position;
  const end = readSpelling(scanner.bytes, scanner.position, floats, spans.styles, index);
  if (end >= 0) {
    scanner.position = end;
  } else {
    scanner.readScalar(Token.Number);
    floats[index] = scanner.float();
    spans.styles[index] = 0;
  }
  spans.ends[index] = scanner.position;
}
