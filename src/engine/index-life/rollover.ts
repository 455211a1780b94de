import { jsonReply } from '../../backend/replies.ts';
import { illegalArgument } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import { readSetting } from '../../settings/settings.ts';
import { withAlias, type Alias } from '../aliases/alias.ts';
import { nextBackingIndex } from '../data-streams/backing-indices.ts';
import { checkIndexBlocks } from '../names/access.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import type { Names } from '../names/names.ts';
import { findWriteTarget, type Target } from '../names/write-targets.ts';
import { composeIndex } from '../templates/compose.ts';
import { matchTemplates } from '../templates/match-templates.ts';
import { finishParams, metadataChange, objectBody } from '../write-thread/administration.ts';
import type { CatalogEntry } from '../write-thread/catalog-entry.ts';
import { readActiveShards } from './active-shards.ts';
import { isTypedCall, readContent, type GivenContent } from './index-content.ts';
import { addIndex, checkNameIsFree, type NewIndex } from './new-index.ts';
import { parseConditions, type Condition } from './rollover-conditions.ts';

/** The conditions are judged by the index as searches see it. */
export const rollOver = metadataChange(async (call) => {
  const { params, catalog } = call;
  const [name, newName] = [params.required('index'), params.string('new_index')];
  const isDryRun = params.boolean('dry_run') ?? false;
  const hasEnoughShards = readActiveShards(params);
  const members = new Members(objectBody(call) ?? {}, 'rollover', 'x_content_parse_exception');
  const conditions = parseConditions(members.object('conditions') ?? {});
  const content = readContent(members, isTypedCall(params));
  members.finish();
  finishParams(params);

  const target = findRolloverTarget(name, catalog.names);
  const next = successorOf(target, newName, content, catalog.names);
  const met = conditions.filter((condition) => condition.isMet(target.index.writer.published));
  const rolls = !isDryRun && areSatisfied(conditions, met);
  if (rolls) await addIndex(catalog, next);
  return jsonReply({
    acknowledged: rolls,
    shards_acknowledged: rolls && hasEnoughShards(next.schema.settings),
    old_index: target.index.name,
    new_index: next.name,
    rolled_over: rolls,
    dry_run: isDryRun,
    conditions: new Map(conditions.map((condition) => [condition.label, met.includes(condition)])),
  });
});

function areSatisfied(all: readonly Condition[], met: readonly Condition[]): boolean {
  if (all.some((condition) => condition.isMinimum && !met.includes(condition))) return false;
  return all.length === 0 || met.some(({ isMinimum }) => !isMinimum);
}

function findRolloverTarget(name: string, names: Names<CatalogEntry>): Target<CatalogEntry> {
  if (names.index(name))
    throw illegalArgument('rollover target is a [concrete index] but one of [alias,data_stream] was expected');
  const target = findWriteTarget(name, names);
  if (!target) throw illegalArgument(`rollover target [${name}] does not exist`);
  checkIndexBlocks(target.index.metadata, 'writeMetadata');
  return target;
}

function successorOf(
  { index: old, stream, alias: member }: Target<CatalogEntry>,
  newName: string | undefined,
  content: GivenContent,
  names: Names,
): NewIndex {
  if (stream) {
    if (newName !== undefined)
      throw illegalArgument('new index name may not be specified when rolling over a data stream');
    if (Object.values(content).some((part: object | undefined) => Object.keys(part ?? {}).length > 0))
      throw illegalArgument(
        'aliases, mappings, and index settings may not be specified when rolling over a data stream',
      );
    return nextBackingIndex(stream.name, stream, names);
  }
  const providedName = newName ?? nextName(readSetting(old.metadata.settings, 'index.provided_name') ?? old.name);
  const name = resolveDateMath(providedName);
  checkNameIsFree(name, names);
  const alias = names.aliasesOf(old).find((each) => each.name === member?.name) as Alias;
  if (matchTemplates(name, names.state).contents.some(({ aliases }) => aliases?.some((a) => a.name === alias.name)))
    throw illegalArgument(
      `Rollover alias [${alias.name}] can point to multiple indices, found duplicated alias [[${alias.name}]] in index template`,
    );
  const index = composeIndex(name, content, names.state);
  // An alias that marks its write index keeps the old ones; any other moves on.
  const left = alias.isWriteIndex
    ? withAlias(names.aliasesOf(old), { ...alias, isWriteIndex: false })
    : names.aliasesOf(old).filter((each) => each !== alias);
  return { ...index, providedName, aliases: withAlias(index.aliases, alias), handover: { from: old, aliases: left } };
}

function nextName(providedName: string): string {
  const parts = /^(.*-)(\d+)(>?)$/.exec(providedName);
  if (!parts) throw illegalArgument(`index name [${providedName}] does not match pattern '^.*-\\d+$'`);
  return `${parts[1]}${String(BigInt(parts[2]) + 1n).padStart(6, '0')}${parts[3]}`;
}
