import { unsupported } from '../../../common/errors.ts';
import { Token, type JsonScanner } from '../../../json/scanner.ts';
import { toDouble } from '../../../request/scalars.ts';
import { readSetting } from '../../../settings/settings.ts';
import type { BaseField, DocumentSink } from '../field.ts';
import {
  COMMON_OPTIONS,
  defineFieldType,
  flag,
  integer,
  kept,
  mappingError,
  oneOf,
  scalarOf,
  type Option,
} from '../options.ts';
import { readSpelling } from './vector-digits.ts';
import { elideArray, elideBase64, type NumberSpans } from './vector-source.ts';
import {
  checkDimension,
  checkVector,
  decodeVector,
  MAX_DIMENSION,
  METRICS,
  notAVector,
  type VectorSpace,
} from './vector-values.ts';

export interface VectorField extends BaseField, VectorSpace {
  readonly family: 'vector';
  /** Undefined if the field is not indexed, or is always scanned. */
  readonly graph: GraphOptions | undefined;
}

export interface GraphOptions {
  /** The most links of a node in the lowest layer. */
  readonly neighbors: number;
  /** A link is redundant if a nearer neighbour is within this many times its length of its end. */
  readonly shrink: number;
  /** One node in this many is in the next layer too. Below 2 there is one layer. */
  readonly scaling: number;
  /** How many candidates an insertion keeps. */
  readonly efc: number;
  /** The most nodes that an insertion scores, and a search unless it says otherwise. */
  readonly maxScanNum: number;
}

export const MAX_EF = 100_000;
export const MAX_SCAN_NUM = 1_000_000;

const SHRINK: Option<number> = {
  default: 1,
  updatable: false,
  parse(json, name) {
    const value = toDouble(scalarOf(json, name));
    if (value >= 0.1 && value <= 10) return value;
    throw mappingError(`[${name}] must be from 0.1 to 10, got [${value}]`);
  },
};

export const vectorType = defineFieldType({
  options: {
    dimension: integer(undefined, 1, MAX_DIMENSION),
    indexing: kept(flag(false)),
    lazy_indexing: kept(flag(false)),
    algorithm: kept(
      word(['GRAPH', 'FLAT'], ['GRAPH_PQ', 'GRAPH_SQ8', 'GRAPH_SQ4', 'IVF_GRAPH', 'IVF_GRAPH_PQ', 'PV_GRAPH']),
    ),
    dim_type: kept(word(['float'], ['binary'])),
    metric: kept(word(METRICS, ['hamming'])),
    neighbors: kept(integer(64, 20, 255)),
    shrink: kept(SHRINK),
    scaling: kept(integer(50, 0, 128)),
    efc: kept(integer(200, 0, MAX_EF)),
    max_scan_num: kept(integer(10_000, 0, MAX_SCAN_NUM)),
    meta: COMMON_OPTIONS.meta,
  },
  notSupported: ['dict_name', 'offload_ivf', 'centroid_num', 'fragment_num', 'sub_fields'],

  create(name, options, settings): VectorField {
    const {
      dimension,
      indexing,
      algorithm,
      metric,
      neighbors,
      shrink,
      scaling,
      efc,
      max_scan_num: maxScanNum,
    } = options;
    if (!readSetting(settings, 'index.vector')) {
      throw mappingError(`Field [${name}] of type [vector] needs an index created with [index.vector] set to true`);
    }
    if (dimension === undefined) throw mappingError(`Field [${name}] of type [vector] needs a [dimension]`);
    if (options.lazy_indexing) throw unsupported('[lazy_indexing: true]');
    const reader = new VectorReader({ name, dimension, metric });
    return {
      family: 'vector',
      name,
      type: 'vector',
      dimension,
      metric,
      graph: indexing && algorithm === 'GRAPH' ? { neighbors, shrink, scaling, efc, maxScanNum } : undefined,
      searchable: indexing,
      hasDocValues: false,
      readsStructures: true,
      index(scanner, token, sink) {
        if (token === Token.Array) reader.readArray(scanner, sink);
        else if (token === Token.String) reader.readBase64(scanner, sink);
        else if (token !== Token.Null) throw notAVector(name);
      },
    };
  },
});

/** The first word is the default. */
function word<Word extends string>(words: readonly Word[], notSupported: readonly string[]): Option<Word> {
  return {
    default: words[0],
    updatable: false,
    parse(json, name) {
      if (typeof json === 'string' && notSupported.includes(json)) throw unsupported(`[${name}: ${json}]`);
      return oneOf(words[0], words).parse(json, name);
    },
  };
}

const floats = new Float32Array(MAX_DIMENSION);
const spans: NumberSpans = {
  starts: new Int32Array(MAX_DIMENSION),
  ends: new Int32Array(MAX_DIMENSION),
  styles: new Uint8Array(MAX_DIMENSION),
};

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

class VectorReader {
  private readonly values: Float32Array;
  private readonly bytes: Buffer;
  /** Undefined if UTF-8 cannot spell the name, so that no marker can. */
  private readonly markerName: Buffer | undefined;

  constructor(private readonly space: VectorSpace) {
    this.values = floats.subarray(0, space.dimension);
    this.bytes = Buffer.from(floats.buffer, 0, 4 * space.dimension);
    const encoded = Buffer.from(space.name);
    this.markerName = encoded.toString() === space.name ? encoded : undefined;
  }

  readArray(scanner: JsonScanner, sink: DocumentSink): void {
    const { values, space } = this;
    let count = 0;
    for (let more = scanner.firstElement(); more; more = scanner.nextElement(), count++) {
      if (scanner.peek() !== Token.Number) throw notAVector(space.name);
      if (count < values.length) readComponent(scanner, count);
      else scanner.readScalar(Token.Number);
    }
    checkDimension(count, space);
    checkVector(values, space);
    sink.addVector(space.name, this.bytes);
    if (this.markerName) elideArray(this.markerName, count, scanner.bytes, spans, sink);
  }

  readBase64(scanner: JsonScanner, sink: DocumentSink): void {
    const { bytes, space, markerName } = this;
    const text = scanner.text();
    const decoded = decodeVector(text, space.name);
    checkVector(decoded, space);
    this.values.set(decoded);
    sink.addVector(space.name, bytes);
    if (markerName && !scanner.escaped && text === bytes.toString('base64')) {
      elideBase64(markerName, scanner.tokenStart, scanner.tokenEnd, sink);
    }
  }
}
