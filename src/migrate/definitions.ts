import { globAllowsPrefix, matchesGlob } from '../common/glob.ts';
import { entriesIn, member, type Json, type JsonObject } from '../json/value.ts';
import type { Endpoint } from '../client/endpoint.ts';
import type { Migration } from './migration.ts';

/** A template, a pipeline or a script. */
export interface Definition {
  readonly kind: string;
  readonly path: string;
  readonly name: string;
  readonly body: Json;
}

/** Pipelines and scripts may be named by any request, so all are copied whatever the pattern. */
export async function readPipelinesAndScripts(source: Endpoint): Promise<Definition[]> {
  const state = await source.ask('GET /_cluster/state/metadata?filter_path=metadata.stored_scripts');
  const scripts = entriesIn(member(state, 'metadata', 'stored_scripts')).map(([name, script]): [string, Json] => [
    name,
    { script },
  ]);
  return [
    ...own('script', '_scripts', scripts),
    ...own('pipeline', '_ingest/pipeline', entriesIn(await source.find('/_ingest/pipeline'))),
  ];
}

/** Those that could apply to a name which the pattern matches, after the components that they are made of. */
export async function readTemplates(source: Endpoint, pattern: string): Promise<Definition[]> {
  const listed = async (kind: string): Promise<[string, Json][]> =>
    ([member(await source.find(`/_${kind}`), `${kind}s`) ?? []].flat() as JsonObject[]).map((each) => [
      each.name as string,
      each[kind],
    ]);
  const wanted = pattern.split(',').filter((item) => !item.startsWith('-'));
  const applies = ({ body }: Definition): boolean =>
    stringsIn(body, 'index_patterns').some((theirs) => wanted.some((ours) => mayOverlap(ours, theirs)));
  const composable = own('index template', '_index_template', await listed('index_template')).filter(applies);
  const isUsed = ({ name }: Definition): boolean =>
    wanted.includes('*') || composable.some(({ body }) => stringsIn(body, 'composed_of').includes(name));
  return [
    ...own('component template', '_component_template', await listed('component_template')).filter(isUsed),
    ...composable,
    ...own('legacy template', '_template', entriesIn(await source.find('/_template'))).filter(applies),
  ];
}

/** One that the target has already is left as it is. */
export async function copyDefinitions(
  definitions: readonly Definition[],
  { target, checkpoint, reporter }: Migration,
): Promise<void> {
  for (const { kind, path, name, body } of definitions) {
    const route = `/${path}/${encodeURIComponent(name)}`;
    if (checkpoint.get('copied', path, name)) continue;
    const isThere = (await target.find(route)) !== undefined;
    if (!isThere) await target.send(`PUT ${route}`, body);
    await checkpoint.set(['copied', path, name], 'yes');
    reporter.note(
      isThere ? `The target has a ${kind} [${name}] already, which is left as it is` : `Copied the ${kind} [${name}]`,
    );
  }
}

/** Leaves out those that a server installs for itself. */
function own(kind: string, path: string, entries: readonly [string, Json][]): Definition[] {
  return entries.flatMap(([name, body]) =>
    name.startsWith('.') || member(body, '_meta', 'managed') === true ? [] : [{ kind, path, name, body }],
  );
}

function stringsIn(body: Json, key: string): string[] {
  return [member(body, key) ?? []].flat() as string[];
}

/** Two patterns with stars have a name in common if their starts agree and their ends do. */
export function mayOverlap(a: string, b: string): boolean {
  if (!a.includes('*') || !b.includes('*')) return matchesGlob(a, b) || matchesGlob(b, a);
  const [endOfA, endOfB] = [a, b].map((each) => each.slice(each.lastIndexOf('*') + 1));
  return globAllowsPrefix(a, b.slice(0, b.indexOf('*'))) && (endOfA.endsWith(endOfB) || endOfB.endsWith(endOfA));
}
