import { Binary, BSON, Decimal128, Long, ObjectId, Timestamp, UUID, type Document } from 'mongodb';
import { emptyRecord, type Json, type JsonObject } from '../json/value.ts';

const UUID_TEXT = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** The id of a document in the index. */
export function idOf(key: unknown): string {
  if (typeof key === 'string') return key;
  const isPlain =
    typeof key === 'number' ||
    key instanceof ObjectId ||
    key instanceof UUID ||
    (key instanceof Long && !(key instanceof Timestamp));
  return isPlain ? key.toString() : BSON.EJSON.stringify({ _id: key }, { relaxed: false });
}

/** Every `_id` that `idOf` may have made this of. */
export function keysFor(id: string): unknown[] {
  const keys: unknown[] = [id];
  if (/^[0-9a-f]{24}$/.test(id)) keys.push(new ObjectId(id));
  if (UUID_TEXT.test(id)) keys.push(new UUID(id));
  if (String(Number(id)) === id) keys.push(Number(id));
  if (/^-?\d{16,19}$/.test(id)) keys.push(Long.fromString(id));
  try {
    if (id.startsWith('{"_id":')) keys.push((BSON.EJSON.parse(id, { relaxed: false }) as Document)._id);
  } catch {
    // Then it is a string that only looks so.
  }
  return keys;
}

export function sourceOf(document: Document): JsonObject {
  const source = jsonOf(document) as JsonObject;
  delete source._id;
  return source;
}

function jsonOf(value: unknown): Json {
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint') return value;
  if (typeof value !== 'object' || value === null) return null;
  if (Array.isArray(value)) return value.map(jsonOf);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? null : value.toISOString();
  if (value instanceof ObjectId || value instanceof UUID || value instanceof RegExp) return value.toString();
  if (value instanceof Timestamp) return new Date(1000 * value.t).toISOString();
  if (value instanceof Long) return value.toBigInt();
  if (value instanceof Decimal128) return jsonOf(Number(value.toString()));
  if (value instanceof Binary) return value.toString('base64');
  const members = '_bsontype' in value ? BSON.EJSON.serialize(value) : value;
  const object = emptyRecord<Json>();
  for (const [key, inner] of Object.entries(members)) object[key] = jsonOf(inner);
  return object;
}
