import { emptyRecord, isJsonObject, type Json, type JsonObject } from '../../json/value.ts';

// Templates may contradict each other where an update of a mapping may not, so they are merged before they are parsed.

type Merge = (under: Json, over: Json, key: string) => Json;

const MOST_DOTS = 100;

/** As composable templates merge: objects gain each other's fields, and a field is replaced whole. */
export function overlayMapping(under: JsonObject, over: JsonObject): JsonObject {
  return mergeMembers(under, over, (a, b, key) => {
    if (key === 'dynamic_templates' && isNamedList(a) && isNamedList(b))
      return [...new Map([...a, ...b].map((entry) => [Object.keys(entry)[0], entry])).values()];
    if (key === '_meta') return overlayDeeply(a, b);
    if (key !== 'properties' || !isJsonObject(a) || !isJsonObject(b)) return b;
    return mergeMembers(expandDots(a), expandDots(b), overlayProperty);
  });
}

/** As legacy templates merge: a top-level field or object is replaced whole, and so is a list. */
export function overlayLegacyMapping(under: JsonObject, over: JsonObject): JsonObject {
  return mergeMembers(under, over, (a, b, key) =>
    key === 'properties' && isJsonObject(a) && isJsonObject(b)
      ? Object.assign(emptyRecord<Json>(), a, b)
      : overlayDeeply(a, b),
  );
}

function overlayDeeply(under: Json, over: Json): Json {
  return isJsonObject(under) && isJsonObject(over) ? mergeMembers(under, over, overlayDeeply) : over;
}

function overlayProperty(under: Json, over: Json): Json {
  return isObjectMapping(under) && isObjectMapping(over) ? overlayMapping(under, over) : over;
}

/** Turns the first dot of each name into an object. The parser deals with a name that has very many. */
function expandDots(properties: JsonObject): JsonObject {
  const expanded = emptyRecord<Json>();
  for (const [name, property] of Object.entries(properties)) {
    const [first, ...rest] = name.split('.');
    const isExpanded = rest.length > 0 && rest.length < MOST_DOTS;
    const [key, value] = isExpanded ? [first, { properties: { [rest.join('.')]: property } }] : [name, property];
    expanded[key] = key in expanded ? overlayProperty(expanded[key], value) : value;
  }
  return expanded;
}

function mergeMembers(under: JsonObject, over: JsonObject, merge: Merge): JsonObject {
  const merged = Object.assign(emptyRecord<Json>(), under);
  for (const [key, value] of Object.entries(over)) merged[key] = key in merged ? merge(merged[key], value, key) : value;
  return merged;
}

function isNamedList(json: Json): json is JsonObject[] {
  return Array.isArray(json) && json.every((entry) => isJsonObject(entry) && Object.keys(entry).length === 1);
}

function isObjectMapping(json: Json): json is JsonObject {
  return isJsonObject(json) && (json.type === undefined || json.type === 'object' || json.type === 'nested');
}
