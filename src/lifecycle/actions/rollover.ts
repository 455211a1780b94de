import { member } from '../../json/value.ts';
import { anyMet, labelOf, readConditions } from '../conditions.ts';
import { policySetting } from '../policy-settings.ts';
import { checked, done, waiting, type ActionType, type Check } from '../step.ts';

const NUMBERED = /^(.*)-(\d+)$/;

export const rollover: ActionType = (options) => {
  const conditions = readConditions(options, ['min_index_age', 'min_doc_count', 'min_size', 'min_primary_shard_size']);
  const copiesAliases = options.boolean('copy_alias') ?? false;
  const check: Check = async (step) => {
    const { index, indices } = step;
    const stream = await indices.streamOf(index);
    const target = stream?.name ?? policySetting(index, 'rollover_alias');
    const group = step.record.policy?.isElastic ? 'lifecycle' : 'plugins.index_state_management';
    if (target === undefined)
      return waiting(`Waiting for the setting [index.${group}.rollover_alias], which is missing`);
    const { names, writeIndex } = stream ? { names: [index.name], ...stream } : await indices.membersOf(target);
    if (writeIndex !== index.name) {
      // An alias without a write index leaves the old index when it is rolled over.
      const isOlder = writeIndex !== undefined && (names.includes(index.name) || isLaterThan(writeIndex, index.name));
      return isOlder
        ? { ...done(`Already rolled over, to [${writeIndex}]`), hasRolledOver: true }
        : waiting(`Waiting for the index to be the write index of [${target}]`);
    }
    return (await anyMet(conditions, step)) ? undefined : waiting(`Waiting to roll over, for ${labelOf(conditions)}`);
  };
  return checked(check, async ({ index, indices }) => {
    const stream = await indices.streamOf(index);
    const target = stream?.name ?? policySetting(index, 'rollover_alias');
    if (target === undefined) throw new Error('the index has left its data stream');
    const others = copiesAliases && !stream ? (await indices.aliasesOf(index)).filter(([name]) => name !== target) : [];
    const aliases = new Map(others.map(([name, json]) => [name, { ...(json as object), is_write_index: undefined }]));
    const reply = await indices.ask('indices.rollover', { index: target }, aliases.size > 0 ? { aliases } : {});
    return { ...done(`Rolled over, to [${member(reply, 'new_index') as string}]`), hasRolledOver: true };
  });
};

function isLaterThan(name: string, other: string): boolean {
  const [[, stem, number] = [], [, otherStem, otherNumber] = []] = [name, other].map(
    (each) => NUMBERED.exec(each) ?? undefined,
  );
  // The date in a name changes too.
  return (
    stem !== undefined &&
    stem.replace(/\d/g, '') === otherStem?.replace(/\d/g, '') &&
    Number(number) > Number(otherNumber)
  );
}
