import { RawJson } from '../json/value.ts';
import type { Name } from './parse.ts';

/** The value of a name in the innermost scope that has it, or undefined. */
export function lookUp({ whole, parts }: Name, scopes: readonly unknown[]): unknown {
  if (whole === '.') return scopes.at(-1);
  for (let depth = scopes.length - 1; depth >= 0; depth--) {
    let value = memberOf(scopes[depth], whole);
    if (value === undefined && parts.length > 1) {
      value = scopes[depth];
      for (let i = 0; i < parts.length && value !== undefined && value !== null; i++) value = memberOf(value, parts[i]);
    }
    if (value !== undefined) return value;
  }
  return undefined;
}

export function elementsOf(value: unknown): readonly unknown[] | undefined {
  return Array.isArray(value) ? value : value instanceof Set ? [...(value as Set<unknown>)] : undefined;
}

export function isContainer(value: unknown): value is object {
  return Array.isArray(value) || value instanceof Map || value instanceof Set || isRecord(value);
}

/** A value of JSON as Java's `toString` writes it. */
export function printJson(value: unknown): string {
  if (value instanceof RawJson) return value.text;
  if (!isContainer(value)) return String(value);
  const elements = elementsOf(value);
  if (elements) return `[${elements.map(printJson).join(', ')}]`;
  const entries = value instanceof Map ? [...(value as Map<unknown, unknown>)] : Object.entries(value);
  return `{${entries.map(([key, member]) => `${String(key)}=${printJson(member)}`).join(', ')}}`;
}

function memberOf(holder: unknown, key: string): unknown {
  if (holder instanceof Map) return holder.get(key);
  if (isRecord(holder)) return Object.hasOwn(holder, key) ? holder[key] : undefined;
  const elements = elementsOf(holder);
  return key === 'size' ? elements?.length : elements && /^\d+$/.test(key) ? elements[Number(key)] : undefined;
}

/** Instances of classes are opaque. */
function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype;
}
