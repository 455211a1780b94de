import { illegalArgument, type ApiError } from '../../../common/errors.ts';

export const MAX_DIMENSION = 4096;
/** In the order in which the kernels number them. */
export const METRICS = ['euclidean', 'cosine', 'inner_product'] as const;
export type Metric = (typeof METRICS)[number];

/** What the vectors of a field, and those that it is searched with, must be like. */
export interface VectorSpace {
  readonly name: string;
  readonly dimension: number;
  readonly metric: Metric;
}

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

/** Little-endian 32-bit floats in base64. */
export function decodeVector(text: string, field: string): Float32Array {
  if (text.length > 6 * MAX_DIMENSION) {
    throw illegalArgument(`The vector for field [${field}] has more than ${MAX_DIMENSION} dimensions`);
  }
  const bytes = Buffer.from(text, 'base64');
  if (!BASE64.test(text) || bytes.length % 4 !== 0) throw notAVector(field);
  return new Float32Array(new Uint8Array(bytes).buffer);
}

export function checkVector(values: Float32Array, space: VectorSpace): void {
  const { name, metric } = space;
  checkDimension(values.length, space);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += values[i] * values[i];
  if (!Number.isFinite(squares)) {
    const at = values.findIndex((value) => !Number.isFinite(value));
    throw illegalArgument(`The vector for field [${name}] has a value that is not a finite float at position [${at}]`);
  }
  if (squares === 0 && metric === 'cosine') {
    throw illegalArgument(`The vector for field [${name}] is zero, for which the [cosine] metric is not defined`);
  }
}

export function checkDimension(given: number, { name, dimension }: VectorSpace): void {
  if (given === dimension) return;
  throw illegalArgument(`The vector for field [${name}] has [${given}] dimensions, but the field has [${dimension}]`);
}

export function notAVector(field: string): ApiError {
  return illegalArgument(
    `The vector for field [${field}] must be an array of numbers, or little-endian 32-bit floats in base64`,
  );
}

/** Brings a vector that is not zero to length 1, in place. */
export function normalize(values: Float32Array): Float32Array {
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += values[i] * values[i];
  const length = Math.sqrt(squares);
  for (let i = 0; i < values.length; i++) values[i] /= length;
  return values;
}

/** The squared Euclidean distance, minus the cosine, or minus the inner product: the plain twin of the kernels. */
export function plainDistance(metric: Metric, a: Float32Array, b: Float32Array): number {
  let differences = 0;
  let product = 0;
  let squaresOfA = 0;
  let squaresOfB = 0;
  for (let i = 0; i < a.length; i++) {
    differences += (a[i] - b[i]) * (a[i] - b[i]);
    product += a[i] * b[i];
    squaresOfA += a[i] * a[i];
    squaresOfB += b[i] * b[i];
  }
  if (metric === 'euclidean') return differences;
  return metric === 'cosine' ? -product / Math.sqrt(squaresOfA * squaresOfB) : -product;
}
