import { INFERENCE_FIELDS } from '../../index/mapping/semantic-fields.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, member, type Json, type JsonObject, type JsonOutput } from '../../json/value.ts';
import { renderSettings } from '../../settings/index-settings.ts';
import type { SharedState } from '../state/shared-state.ts';
import { CARRIER, changesIn, fromRemoteSettings } from './index-settings.ts';
import { keyIn, mappingBehind } from './remote-fields.ts';

/** Any answer that shows mappings or index settings, with those as they were written. */
export async function asWritten(json: Json, flat: boolean, state: SharedState, name = ''): Promise<JsonOutput> {
  if (Array.isArray(json)) return Promise.all(json.map((each) => asWritten(each, flat, state)));
  if (!isJsonObject(json) || name === '_meta' || name === 'aliases') return json;
  const key = keyIn(json);
  if (key !== undefined) return mappingBehind(key, state);
  if (name === 'settings' && json.properties === undefined && json.type === undefined) {
    const isTranslated = [...changesIn(json).keys()].some((setting) => setting.startsWith(CARRIER));
    return isTranslated ? renderSettings(fromRemoteSettings(json), { flat }) : json;
  }
  const members = new Map<string, JsonOutput>();
  for (const [part, value] of Object.entries(json))
    if (!isForPassages(part, name))
      members.set(part, await asWritten(value, flat, state, name === 'properties' ? '' : part));
  return members;
}

/** The answer to a request for fields has their full names. */
function isForPassages(part: string, parent: string): boolean {
  return parent === 'properties' ? part === INFERENCE_FIELDS : part.startsWith(`${INFERENCE_FIELDS}.`);
}

/** A mapping of the cluster's as it was written, if it has `semantic_text` fields. */
export async function semanticMappingOf(remote: Json | undefined, state: SharedState): Promise<JsonObject | undefined> {
  if (member(remote, 'properties', INFERENCE_FIELDS) === undefined) return undefined;
  return parseJson(stringifyJson(await asWritten(remote as Json, false, state))) as JsonObject;
}
