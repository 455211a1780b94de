import { matchesGlob } from '../../common/glob.ts';
import type { Members } from '../../request/members.ts';
import { isPattern } from '../aliases/alias.ts';
import type { WriteCall } from '../write-thread/write-action.ts';
import type { Repository } from './repository.ts';

export function repositoryOf({ params, catalog }: WriteCall, name = params.required('repository')): Repository {
  return catalog.snapshots.repository(name, catalog.state.current, catalog.settings);
}

/** Those that the patterns match. A plain name that is none of them is handed to `onMissing`. */
export function chosenBy<Each>(
  patterns: readonly string[],
  all: readonly Each[],
  nameOf: (each: Each) => string,
  onMissing: (name: string) => void,
): Each[] {
  for (const name of patterns) if (!isPattern(name) && !all.some((each) => nameOf(each) === name)) onMissing(name);
  return all.filter((each) => patterns.some((pattern) => pattern === '_all' || matchesGlob(pattern, nameOf(each))));
}

/** A list, or one text with commas. */
export function namesIn(members: Members, name: string): string[] {
  return (members.strings(name) ?? [])
    .flatMap((each) => each.split(','))
    .map((each) => each.trim())
    .filter(Boolean);
}

export function isValidName(name: string): boolean {
  return /^[^_\s\\/*?"<>|,#][^\s\\/*?"<>|,#]{0,254}$/.test(name);
}
