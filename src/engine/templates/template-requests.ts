import type { Collection } from '../../backend/node-state.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { Members } from '../../request/members.ts';
import type { Params } from '../../request/params.ts';
import { parseIndexSettings } from '../../settings/index-settings.ts';
import { checkAliasOptions } from '../aliases/parse-aliases.ts';
import { readContent } from '../index-life/index-content.ts';
import { checkAliasName } from '../names/name-rules.ts';
import { ACKNOWLEDGED, finishParams, metadataChange } from '../write-thread/administration.ts';
import type { Catalog } from '../write-thread/catalog.ts';
import type { WriteAction } from '../write-thread/write-action.ts';
import type { ComponentTemplate, IndexContent } from './template.ts';

// What the three kinds of template have in common.

type Rule = readonly [isBroken: RegExp, problem: string];

const LONGEST_LIST = 1024;

const NAME_RULES: readonly Rule[] = [
  [/ /, 'must not contain a space'],
  [/,/, "must not contain a ','"],
  [/#/, "must not contain a '#'"],
  [/^_/, "must not start with '_'"],
];
const PATTERN_RULES: readonly Rule[] = [
  ...NAME_RULES,
  [/:/, "must not contain a ':'"],
  [/[\\/?"<>|]/, 'must not contain the following characters [", \\, <, |, >, /, ?]'],
];

/** Reads the parameters of a call that stores a template, and returns whether the template must be new. */
export function readPutParams(params: Params): boolean {
  const mustBeNew = params.boolean('create') ?? false;
  params.accept('cause');
  finishParams(params);
  return mustBeNew;
}

export function readTemplateContent(members: Members, isTyped: boolean): IndexContent {
  const { settings, mappings, aliases } = readContent(members, isTyped);
  return { settings: settings && parseIndexSettings(settings), mappings: mappings && stringifyJson(mappings), aliases };
}

/** The members that component templates and index templates share. */
export function readComponent(members: Members): Partial<ComponentTemplate> {
  const [json, meta] = [members.object('template'), members.object('_meta')];
  const inner = json && new Members(json, 'template', 'x_content_parse_exception');
  const content = inner && readTemplateContent(inner, true);
  inner?.finish(['lifecycle']);
  return { content, version: readLong(members, 'version'), meta: meta && stringifyJson(meta) };
}

export function readLong(members: Members, name: string): number | undefined {
  const value = members.double(name);
  if (value === undefined || Number.isSafeInteger(value)) return value;
  throw members.error(`[${name}] must be an integer below 2^53`);
}

/** Templates are compared pattern by pattern, and composed for each new index, so their lists are bounded. */
export function readNames(members: Members, name: string): string[] | undefined {
  const names = members.strings(name);
  if (!names || names.length <= LONGEST_LIST) return names;
  throw illegalArgument(`[${name}] may have at most [${LONGEST_LIST}] entries`);
}

export async function checkTemplate(
  name: string,
  patterns: readonly string[],
  content: IndexContent | undefined,
  catalog: Catalog,
): Promise<void> {
  const broken = (rules: readonly Rule[], text: string, subject: string): string[] =>
    rules.flatMap(([isBroken, problem]) => (isBroken.test(text) ? `${subject} ${problem}` : []));
  const problems = [
    ...broken([...NAME_RULES, [/\*/, "must not contain a '*'"], [/\p{Lu}/u, 'must be lower cased']], name, 'name'),
    ...patterns.flatMap((pattern) => broken(PATTERN_RULES, pattern, `index_pattern [${pattern}]`)),
  ];
  if (patterns.includes('*') && content?.settings?.['index.hidden'] !== undefined)
    problems.push('global templates may not specify the setting index.hidden');
  if (problems.length > 0)
    throw invalidTemplate(name, `Validation Failed: ${problems.map((each, i) => `${i + 1}: ${each};`).join('')}`);
  await checkAliasOptions(content?.aliases ?? [], catalog);
  for (const alias of content?.aliases ?? []) {
    if (!alias.name.startsWith('<')) checkAliasName(alias.name);
    if (patterns.includes(alias.name))
      throw illegalArgument(`alias [${alias.name}] cannot be the same as any pattern in [${patterns.join(', ')}]`);
  }
}

export function invalidTemplate(name: string, cause: string): ApiError {
  return new ApiError('invalid_index_template_exception', `index_template [${name}] invalid, cause [${cause}]`);
}

/** An action that deletes the templates that match its names, if `check` lets it. */
export function templateDeletion(
  collection: Collection,
  check?: (names: string[], catalog: Catalog) => void,
): WriteAction {
  return metadataChange(async ({ params, catalog }) => {
    const given = params.required('name');
    finishParams(params);
    const patterns = given.split(',');
    const all = [...catalog.state.current[collection].keys()];
    const names = all.filter((name) => patterns.some((pattern) => matchesGlob(pattern, name)));
    if (names.length === 0 && given !== '*')
      throw new ApiError('index_template_missing_exception', `index_template [${given}] missing`);
    check?.(names, catalog);
    if (names.length > 0) await catalog.changeState((draft) => names.forEach((name) => draft[collection].delete(name)));
    return ACKNOWLEDGED;
  });
}
