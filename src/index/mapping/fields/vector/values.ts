import { illegalArgument, type ApiError } from '../../../../common/errors.ts';

/** A stored vector must fit in a page. */
export const MAX_DIMENSION = 4096;
/** In the order in which the kernels number them. */
export const METRICS = ['euclidean', 'cosine', 'inner_product', 'manhattan', 'chebyshev', 'hamming'] as const;
export type Metric = (typeof METRICS)[number];
export type Element = 'float' | 'byte' | 'bit';

/** What the vectors of a field, and those that it is searched with, must be like. */
export interface VectorSpace {
  readonly name: string;
  readonly dimension: number;
  readonly element: Element;
  readonly metric: Metric;
  readonly needsUnitLength?: boolean;
}

/** How a dialect spells a vector as a string: floats in base64 either way round, and bytes in base64 or hexadecimal. */
export type Spelling = 'little-endian' | 'big-endian';

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;
const HEXADECIMAL = /^[0-9a-fA-F]*$/;
const UNIT_TOLERANCE = 1e-3;

/** A vector travels as floats: one for each dimension, or a signed byte's value for each eight bits. */
export function componentCount({ dimension, element }: VectorSpace): number {
  return element === 'bit' ? Math.ceil(dimension / 8) : dimension;
}

export function storedSize(space: VectorSpace): number {
  return componentCount(space) * (space.element === 'float' ? 4 : 1);
}

/** The components of a vector as a request or a document gives it. They may be `given` itself. */
export function componentsOf(given: Float32Array | string, space: VectorSpace, spelling: Spelling): Float32Array {
  let values = typeof given === 'string' ? decodeVector(given, space, spelling) : given;
  if (space.element === 'bit') values = packedBits(values, space);
  checkDimension(values.length, space);
  if (space.element !== 'float') checkBytes(values, space);
  checkLength(values, space);
  return values;
}

function decodeVector(text: string, space: VectorSpace, spelling: Spelling): Float32Array {
  const { name, element } = space;
  if (text.length > 6 * MAX_DIMENSION)
    throw illegalArgument(`The vector for field [${name}] has more than ${MAX_DIMENSION} dimensions`);
  const isHexadecimal =
    element !== 'float' &&
    spelling === 'big-endian' &&
    text.length === 2 * componentCount(space) &&
    HEXADECIMAL.test(text);
  const bytes = Buffer.from(text, isHexadecimal ? 'hex' : 'base64');
  if (!BASE64.test(text) || (element === 'float' && bytes.length % 4 !== 0)) throw notAVector(name);
  if (element !== 'float') return Float32Array.from(new Int8Array(bytes));
  return new Float32Array(new Uint8Array(spelling === 'big-endian' ? bytes.swap32() : bytes).buffer);
}

export function checkDimension(count: number, space: VectorSpace): void {
  const { name, dimension, element } = space;
  if (count === componentCount(space)) return;
  const given = element === 'bit' ? 8 * count : count;
  throw illegalArgument(`The vector for field [${name}] has [${given}] dimensions, but the field has [${dimension}]`);
}

export function notAVector(field: string): ApiError {
  return illegalArgument(`The vector for field [${field}] must be an array of numbers, or their bytes in base64`);
}

/** Bits may also be given one by one, the most significant of each byte first. Bytes may be given unsigned. */
function packedBits(values: Float32Array, space: VectorSpace): Float32Array {
  if (values.length !== space.dimension || values.some((value) => value !== 0 && value !== 1))
    return values.map((value) => (value >= 128 && value < 256 ? value - 256 : value));
  const bytes = new Int8Array(componentCount(space));
  for (let i = 0; i < values.length; i++) bytes[i >> 3] |= values[i] << (7 - (i & 7));
  return Float32Array.from(bytes);
}

function checkBytes(values: Float32Array, { name }: VectorSpace): void {
  const at = values.findIndex((value) => value !== (value << 24) >> 24);
  if (at < 0) return;
  throw illegalArgument(
    `The vector for field [${name}] has [${values[at]}] at position [${at}], which is not an integer from -128 to 127`,
  );
}

function checkLength(values: Float32Array, { name, metric, needsUnitLength }: VectorSpace): void {
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += values[i] * values[i];
  if (!Number.isFinite(squares)) {
    const at = values.findIndex((value) => !Number.isFinite(value));
    throw illegalArgument(`The vector for field [${name}] has a value that is not a finite float at position [${at}]`);
  }
  if (squares === 0 && metric === 'cosine')
    throw illegalArgument(`The vector for field [${name}] is zero, for which the [cosine] metric is not defined`);
  if (needsUnitLength && Math.abs(squares - 1) > UNIT_TOLERANCE)
    throw illegalArgument(
      `The [dot_product] similarity can only be used with unit-length vectors, ` +
        `and the one for field [${name}] has length [${Math.sqrt(squares)}]`,
    );
}

export function lengthOf(values: Float32Array): number {
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += values[i] * values[i];
  return Math.sqrt(squares);
}

/** Brings a vector that is not zero to length 1, in place. */
export function normalize(values: Float32Array): Float32Array {
  const length = lengthOf(values);
  for (let i = 0; i < values.length; i++) values[i] /= length;
  return values;
}

/** The components of a vector as a segment stores it. */
export function readStored(stored: Uint8Array, { element }: VectorSpace): Float32Array {
  const { buffer } = new Uint8Array(stored);
  return element === 'float' ? new Float32Array(buffer) : Float32Array.from(new Int8Array(buffer));
}

/** Less is nearer. The Euclidean distance is squared, and the cosine and the inner product are negated. */
export function plainDistance(metric: Metric, a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) {
    const gap = Math.abs(a[i] - b[i]);
    if (metric === 'euclidean') sum += gap * gap;
    else if (metric === 'manhattan') sum += gap;
    else if (metric === 'chebyshev') sum = Math.max(sum, gap);
    else if (metric === 'hamming') for (let bits = (a[i] ^ b[i]) & 255; bits > 0; bits &= bits - 1) sum++;
    else sum -= a[i] * b[i];
  }
  return metric === 'cosine' ? sum / (lengthOf(a) * lengthOf(b)) : sum;
}
