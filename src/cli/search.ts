import { ClientError } from '../client/endpoint.ts';
import { semanticFieldsOf } from '../index/mapping/semantic-fields.ts';
import { parseJson } from '../json/parse.ts';
import { stringifyJson } from '../json/stringify.ts';
import { entriesIn, isJsonObject, member, type Json, type JsonObject } from '../json/value.ts';
import { searchBodyFor, vectorFieldsOf, type Question } from './search-body.ts';
import { renderTable } from './table.ts';
import { withTarget, type TargetFlags } from './target.ts';

export interface SearchFlags extends TargetFlags, Omit<Question, 'words'> {
  readonly fields?: readonly string[];
  readonly json?: boolean;
}

const WIDTH_WITHOUT_TERMINAL = 160;
const WIDTH_PER_COLUMN = 20;

export function searchCommand(index: string, words: readonly string[], flags: SearchFlags): Promise<void> {
  return withTarget(flags, false, async (target) => {
    const { endpoint } = target;
    const path = `/${encodeURIComponent(index)}`;
    const mappings = entriesIn(await endpoint.find(`${path}/_mapping`)).map(
      ([, each]) => member(each, 'mappings') as JsonObject,
    );
    if (mappings.length === 0) throw new ClientError(`${endpoint.name} has no index ${index}`);
    const mapping = mappings.find((each) => semanticFieldsOf(each).length > 0) ?? mappings[0];
    const body = await searchBodyFor(
      { ...flags, words: words.length > 0 ? words.join(' ') : undefined },
      mapping,
      target,
    );
    const _source = flags.fields ? { includes: flags.fields } : { excludes: vectorFieldsOf(mapping) };
    const reply = (await endpoint.send(`POST ${path}/_search`, { ...body, _source })) as Buffer;
    console.log(flags.json ? reply.toString() : renderHits(parseJson(reply), mapping, flags.fields));
  });
}

function renderHits(reply: Json, mapping: JsonObject, named: readonly string[] | undefined): string {
  const hits = member(reply, 'hits', 'hits') as JsonObject[];
  if (hits.length === 0) return 'No hits';
  const width = process.stdout.columns || WIDTH_WITHOUT_TERMINAL;
  const rows = hits.map(({ _source = null }) => new Map(cellsOf(_source, '')));
  const present = [...new Set(rows.flatMap((row) => [...row.keys()]))].filter(
    (name) => !rows.every((row, i) => row.get(name) === hits[i]._id),
  );
  // The words that were searched come first.
  const embedded = semanticFieldsOf(mapping).flatMap(({ sources }) => sources);
  const ordered = [
    ...present.filter((name) => embedded.includes(name)),
    ...present.filter((name) => !embedded.includes(name)),
  ];
  const names = named ?? ordered.slice(0, Math.max(2, Math.floor(width / WIDTH_PER_COLUMN) - 1));
  const cells = hits.map(({ _score, _id }, i) => [
    Number(_score ?? 0).toFixed(4),
    _id as string,
    ...names.map((name) => rows[i].get(name) ?? ''),
  ]);
  const total = member(reply, 'hits', 'total');
  const count = `${member(total, 'relation') === 'gte' ? 'at least ' : ''}${Number(member(total, 'value'))}`;
  const more = !named && ordered.length > names.length ? '. --fields chooses other columns' : '';
  return `${renderTable(['score', 'id', ...names], cells, width)}\n${hits.length} of ${count} in ${Number(member(reply, 'took'))} ms${more}`;
}

function cellsOf(json: Json, path: string): [string, string][] {
  if (isJsonObject(json))
    return Object.entries(json).flatMap(([key, value]) => cellsOf(value, path === '' ? key : `${path}.${key}`));
  if (json === null) return [];
  return [
    [
      path,
      [json]
        .flat()
        .map((value) => (typeof value === 'string' ? value : stringifyJson(value)))
        .join(', '),
    ],
  ];
}
