import { emptyRecord, isJsonObject, type Json, type JsonObject } from '../../json/value.ts';

// Templates may contradict each other where an update of a mapping may not, so they are merged before they are parsed.

type Merge = (under: Json, over: Json, key: string) => Json;

const MOST_DOTS = 100;

/** As composable templates merge: objects gain each other's fields, and a field is replaced whole. */
export function overlayMapping(under: JsonObject, over: JsonObject): JsonObject {
  return mergeMembers(under, over, (a, b, key) => {
    if (key === 'dynamic_templates' && isNamedList(a) && isNamedList(b)) return mergeNamed(a, b, (_, later) => later);
    if (key === '_meta') return overlayDeeply(a, b);
    if (key !== 'properties' || !isJsonObject(a) || !isJsonObject(b)) return b;
    return mergeMembers(expandDots(a), expandDots(b), overlayProperty);
  });
}

/** As legacy templates merge: key by key, with the stronger one's dynamic templates first. */
export function overlayDeeply(under: Json, over: Json): Json {
  if (isJsonObject(under) && isJsonObject(over)) return mergeMembers(under, over, overlayDeeply);
  if (isNamedList(under) && isNamedList(over)) return mergeNamed(over, under, (a, b) => overlayDeeply(b, a));
  return Array.isArray(under) && Array.isArray(over) ? [...new Set([...under, ...over])] : over;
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

/** An entry of `second` is merged into the one of its name, or else comes last. */
function mergeNamed(first: JsonObject[], second: JsonObject[], merge: (first: Json, second: Json) => Json): Json[] {
  const byName = new Map<string, Json>(first.map((entry) => [Object.keys(entry)[0], entry]));
  for (const entry of second) {
    const [name] = Object.keys(entry);
    const earlier = byName.get(name);
    byName.set(name, earlier === undefined ? entry : merge(earlier, entry));
  }
  return [...byName.values()];
}

function isNamedList(json: Json): json is JsonObject[] {
  return Array.isArray(json) && json.every((entry) => isJsonObject(entry) && Object.keys(entry).length === 1);
}

function isObjectMapping(json: Json): json is JsonObject {
  return isJsonObject(json) && (json.type === undefined || json.type === 'object' || json.type === 'nested');
}
