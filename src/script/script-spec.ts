import { ApiError } from '../common/errors.ts';
import { parseJson } from '../json/parse.ts';

export { paramsText, parseScript, readScript, type ScriptSpec } from '../request/script-body.ts';

/** As JSON, this is also what the node's state keeps of a script. */
export interface ScriptSource {
  readonly lang: string;
  readonly source: string;
  readonly options?: Readonly<Record<string, string>>;
}

/** Stored scripts by id. */
export type StoredScripts = ReadonlyMap<string, string>;

export function storedScript(id: string, stored: StoredScripts): ScriptSource {
  const text = stored.get(id);
  if (text !== undefined) return parseJson(text) as unknown as ScriptSource;
  throw missingScript(id);
}

export function missingScript(id: string): ApiError {
  return new ApiError('resource_not_found_exception', `unable to find script [${id}] in cluster state`);
}
