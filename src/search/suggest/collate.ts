import { illegalArgument } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import type { JsonObject } from '../../json/value.ts';
import { compileTemplate } from '../../mustache/mustache.ts';
import { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import { parseScript, storedScript, type ScriptSpec } from '../../script/script-spec.ts';
import { scanWindows } from '../collect/scan.ts';
import { NO_FLOOR } from '../match/matcher.ts';
import { onlyRoots } from '../nested/nested-objects.ts';
import { parseQuery } from '../queries/parse-query.ts';
import type { Planner } from '../queries/planner.ts';

/** A template of a query that must find something for a suggestion to be good. */
export interface Collate {
  readonly template: ScriptSpec;
  readonly params: JsonObject;
  /** Whether a suggestion that finds nothing is kept, and marked so. */
  readonly keepsAll: boolean;
}

export function parseCollate(json: JsonObject): Collate {
  const members = new Members(json, 'collate');
  const query = members.any('query');
  const [params, keepsAll] = [members.object('params') ?? {}, members.boolean('prune') ?? false];
  members.finish();
  if (query === undefined) throw illegalArgument('[collate] requires a [query]');
  return { template: parseScript(query, 'mustache'), params, keepsAll };
}

export function* findsAnything(planner: Planner, { template, params }: Collate, suggestion: string): Task<boolean> {
  const { index, job, surroundings } = planner;
  const { source = '' } = template.id ? storedScript(template.id, surroundings.storedScripts) : template;
  const text = compileTemplate(source, { escape: 'json' }).render(params, { suggestion });
  const plan = yield* planner.planRoot(parseQuery(parseJson(text)), 0);
  let isFound = false;
  for (const segment of index.segments) {
    const matcher = yield* plan.matcher(segment);
    if (!matcher) continue;
    yield* scanWindows(job, segment, yield* job.once(() => onlyRoots(job, segment, matcher)), {
      floorFor: () => (isFound ? Infinity : NO_FLOOR),
      visit: () => void (isFound = true),
    });
    if (isFound) return true;
  }
  return false;
}
