import { ApiError } from '../../common/errors.ts';
import { checkAliasName, invalidAliasName } from '../names/name-rules.ts';
import type { AliasMember, Names } from '../names/names.ts';
import type { Alias } from './alias.ts';

/** All the aliases that some indices are to have, by the names of those. Null stands for an index that is deleted. */
export type AliasChanges = ReadonlyMap<string, readonly Alias[] | null>;

/** Checks that the names would still make sense after the changes. */
export function checkAliasChanges(changes: AliasChanges, names: Names): void {
  const membersByAlias = new Map<string, AliasMember[]>();
  for (const [index, aliases] of changes) {
    for (const alias of aliases ?? []) {
      const members =
        membersByAlias.get(alias.name) ?? (names.aliases.get(alias.name) ?? []).filter((m) => !changes.has(m.index));
      members.push({ ...alias, index });
      membersByAlias.set(alias.name, members);
    }
  }
  for (const [name, members] of membersByAlias) {
    checkAliasName(name);
    if (changes.has(name) ? changes.get(name) !== null : names.index(name))
      throw invalidAliasName(name, 'an index exists with the same name as the alias');
    if (names.dataStreams.has(name))
      throw invalidAliasName(name, 'a data stream exists with the same name as the alias');
    checkMembers(name, members);
  }
}

function checkMembers(name: string, members: readonly AliasMember[]): void {
  const those = (are: (member: AliasMember) => boolean | undefined): string[] =>
    members.filter(are).map(({ index }) => index);
  const writing = those(({ isWriteIndex }) => isWriteIndex);
  if (writing.length > 1)
    throw new ApiError('illegal_state_exception', `alias [${name}] has more than one write index [${writing.join()}]`);
  const [hidden, shown] = [those(({ isHidden }) => isHidden), those(({ isHidden }) => !isHidden)];
  if (hidden.length === 0 || shown.length === 0) return;
  throw new ApiError(
    'illegal_state_exception',
    `alias [${name}] has is_hidden set to true on indices [${hidden.join()}] but does not have is_hidden set to true ` +
      `on indices [${shown.join()}]; alias must have the same is_hidden setting on all indices`,
  );
}
