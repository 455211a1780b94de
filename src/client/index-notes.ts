import { stringifyJson } from '../json/stringify.ts';
import { member, type Json } from '../json/value.ts';
import { ClientError } from './endpoint.ts';

/** What a command has noted in the `_meta` of a mapping. One without a version has the first. */
export function noteIn(mapping: Json | undefined, key: string, knownVersion: number): Json | undefined {
  const note = member(mapping, '_meta', key);
  const version = member(note, 'version') ?? 1;
  if (typeof version === 'number' && version <= knownVersion) return note;
  throw new ClientError(
    `the index's [_meta.${key}] has format version [${stringifyJson(version)}], and this Ballast reads up to [${knownVersion}]`,
  );
}
