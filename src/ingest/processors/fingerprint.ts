import { createHash } from 'node:crypto';
import { textOf, Walk, type Value } from '../../script/values.ts';
import { isMetadataField } from '../pipeline/document.ts';
import type { Options } from '../pipeline/options.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { isPresent } from './field-input.ts';

const ALGORITHMS = new Map([
  ['MD5@2.16.0', 'md5'],
  ['SHA-1@2.16.0', 'sha1'],
  ['SHA-256@2.16.0', 'sha256'],
  ['SHA3-256@2.16.0', 'sha3-256'],
]);

/** Gives the same fingerprints as OpenSearch, since people keep them as ids. */
export const fingerprint: ProcessorType = (options) => {
  const included = readNames(options, 'fields');
  const excluded = readNames(options, 'exclude_fields');
  if (included.length > 0 && excluded.length > 0)
    throw options.error('fields', 'either fields or exclude_fields can be set');
  const target = options.string('target_field') ?? 'fingerprint';
  const method = options.string('hash_method') ?? 'SHA-1@2.16.0';
  const algorithm = ALGORITHMS.get(method.toUpperCase());
  if (!algorithm)
    throw options.error(
      'hash_method',
      'hash method must be MD5@2.16.0, SHA-1@2.16.0, SHA-256@2.16.0 or SHA3-256@2.16.0',
    );
  const ignoresMissing = options.boolean('ignore_missing');

  return (doc) => {
    const names = included.length > 0 ? included : Array.from(doc.fields.keys(), (key) => textOf(key));
    const walk = new Walk();
    let text = '';
    for (const name of [...new Set(names)].sort()) {
      if (isMetadataField(name) || excluded.includes(name) || !isPresent(doc, name, ignoresMissing)) continue;
      const leaves = leavesOf(name, doc.get(name), walk, 0).sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0));
      for (const [path, leaf] of leaves) text += `|${path}|${leaf.length}:${leaf}`;
    }
    if (text !== '') doc.set(target, `${method}:${createHash(algorithm).update(`${text}|`).digest('base64')}`);
  };
};

function readNames(options: Options, option: string): string[] {
  const names = (options.list(option) ?? []).map((name) => textOf(name ?? ''));
  if (names.includes('')) throw options.error(option, 'field name cannot be null nor empty');
  return names;
}

function leavesOf(path: string, value: Value, walk: Walk, depth: number): [string, string][] {
  walk.visit(path, depth);
  if (!(value instanceof Map)) return [[path, textOf(value, walk)]];
  return [...value].flatMap(([key, member]) => leavesOf(`${path}.${textOf(key)}`, member, walk, depth + 1));
}
