import { illegalArgument } from '../../common/errors.ts';
import type { JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Params } from '../../request/params.ts';
import { readAliasOptions, type AliasOptions } from './parse-aliases.ts';

const KINDS = ['add', 'remove', 'remove_index'] as const;

export interface AliasAction {
  readonly kind: (typeof KINDS)[number];
  readonly indices: readonly string[];
  /** Patterns, where they are removed. */
  readonly aliases: readonly string[];
  readonly options?: AliasOptions;
  readonly mustExist?: boolean;
}

/** The body of `POST /_aliases`. */
export function parseAliasActions(json: JsonObject): AliasAction[] {
  const members = new Members(json, 'aliases', 'x_content_parse_exception');
  const actions = members.within('actions', () => members.objects('actions')?.map(parseAction)) ?? [];
  members.finish();
  if (actions.length === 0) throw illegalArgument('No action specified');
  return actions;
}

/** `PUT /{index}/_alias/{name}`, whose body may say either part in place of the path. */
export function parseAddition(params: Params, json: JsonObject): AliasAction {
  const members = new Members(json, 'alias', 'illegal_argument_exception');
  const [indicesInPath, nameInPath] = [params.list('index'), params.string('name')];
  const indices = members.string('index')?.split(',') ?? indicesInPath ?? [];
  const name = members.string('alias') ?? members.string('name') ?? nameInPath;
  const options = readAliasOptions(members);
  members.finish();
  if (indices.length === 0 || indices.includes('')) throw illegalArgument("[indices] can't be empty");
  if (!name) throw illegalArgument("[alias] can't be empty string");
  return { kind: 'add', indices, aliases: [name], options };
}

function parseAction(json: JsonObject): AliasAction {
  const outer = new Members(json, 'alias_action', 'x_content_parse_exception');
  const kinds = KINDS.filter((kind) => outer.object(kind));
  outer.finish();
  if (kinds.length !== 1) throw illegalArgument(`An action must have exactly one of [${KINDS.join(', ')}]`);
  const [kind] = kinds;
  const members = new Members(json[kind], kind, 'x_content_parse_exception');
  const action = {
    kind,
    indices: oneOrMany(members, 'index', 'indices'),
    aliases: kind === 'remove_index' ? [] : oneOrMany(members, 'alias', 'aliases'),
    options: kind === 'add' ? readAliasOptions(members) : undefined,
    mustExist: kind === 'remove' ? members.boolean('must_exist') : undefined,
  };
  members.finish();
  return action;
}

function oneOrMany(members: Members, singular: string, plural: string): string[] {
  const [one, many] = [members.string(singular), members.strings(plural)];
  if (one !== undefined && many) throw illegalArgument(`Only one of [${singular}] and [${plural}] is supported`);
  const given = one === undefined ? many : [one];
  if (!given) throw illegalArgument(`One of [${singular}] or [${plural}] is required`);
  if (given.length === 0) throw illegalArgument(`[${plural}] can't be empty`);
  if (given.includes('')) throw illegalArgument(`[${singular}] can't be empty string`);
  return given;
}
