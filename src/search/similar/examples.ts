import { illegalArgument } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, isJsonScalar, type JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { readSetting } from '../../settings/settings.ts';
import { hasWords, type WordField } from '../fields/word-fields.ts';
import type { PlanContext } from '../plan/plan.ts';

/** What `more_like_this` is to find the like of, or the unlike. */
export interface Examples {
  readonly texts: readonly string[];
  readonly documents: readonly ExampleDocument[];
}

/** It has an id, or else its own source. */
export interface ExampleDocument {
  readonly index: string | undefined;
  readonly id: string | undefined;
  readonly routing: string | undefined;
  readonly source: string | undefined;
  readonly fields: readonly string[] | undefined;
  readonly analyzers: ReadonlyMap<string, string>;
}

const MOST_DOCUMENTS = 1024;

export function readExamples(members: Members, name: string): Examples {
  const all = members.list(name) ?? [];
  const texts = all.filter(isJsonScalar).map(String);
  const documents = all.filter(isJsonObject).map(parseDocument);
  if (texts.length + documents.length < all.length)
    throw illegalArgument(`Content of '${name}' parameter should either be a string or an object`);
  if (documents.length > MOST_DOCUMENTS)
    throw illegalArgument(`[${name}] may have at most [${MOST_DOCUMENTS}] documents`);
  return { texts, documents };
}

function parseDocument(json: JsonObject): ExampleDocument {
  const members = new Members(json, 'more_like_this item', 'parse_exception');
  const [id, source] = [members.string('_id'), members.object('doc')];
  const analyzers = new Members(members.object('per_field_analyzer') ?? {}, 'per_field_analyzer', 'parse_exception');
  const document = {
    index: members.string('_index'),
    id,
    routing: members.string('routing'),
    source: source && stringifyJson(source),
    fields: members.strings('fields'),
    analyzers: new Map(analyzers.remaining().map((field) => [field, analyzers.string(field) as string])),
  };
  members.string('_type');
  members.finish(['version', 'version_type']);
  if (id !== undefined && source) throw members.error('either [id] or [doc] can be specified, but not both!');
  if (id === undefined && !source) throw members.error('neither [id] nor [doc] is specified!');
  return document;
}

/** The mapped fields that are compared. Undefined stands for all those of a document. */
export function likenedFields(
  { index: { schema } }: PlanContext,
  given: readonly string[] | undefined,
  like: Examples,
  refusesOthers: boolean,
): WordField[] | undefined {
  const names = given ?? [readSetting(schema.settings, 'index.query.default_field')].flat();
  if (!given && names.includes('*')) {
    if (like.texts.length === 0) return undefined;
    throw illegalArgument(
      '[more_like_this] query cannot infer the field for the free text, you should update the ' +
        '[index.query.default_field] index setting to a field that exists in the mapping or set the [fields] option in the query.',
    );
  }
  return names.flatMap((name) => {
    if (name.includes('*')) return schema.fieldsMatching(name).filter(hasWords);
    const field = schema.field(name);
    if (!field || hasWords(field)) return field ?? [];
    if (refusesOthers && given) throw illegalArgument(`more_like_this only supports text/keyword fields: [${name}]`);
    return [];
  });
}
