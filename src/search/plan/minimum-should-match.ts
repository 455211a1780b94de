import { notANumber } from '../../common/units.ts';
import type { Members } from '../../request/members.ts';

export function readMinimumShouldMatch(members: Members): string | undefined {
  return members.any('minimum_should_match') === null ? undefined : members.string('minimum_should_match');
}

/** How many of `clauseCount` clauses a specification such as `2`, `-25%` or `2<-1 5<75%` asks for. */
export function resolveMinimumShouldMatch(specification: string | undefined, clauseCount: number): number {
  if (specification === undefined) return 0;
  if (!specification.includes('<')) return resolveAmount(specification.trim(), clauseCount);
  let needed = clauseCount;
  const conditions = specification
    .split('<')
    .map((part) => part.trim())
    .join('<')
    .split(' ');
  for (const condition of conditions) {
    const [above, amount = ''] = condition.split('<');
    if (clauseCount <= integerOf(above)) break;
    needed = resolveAmount(amount, clauseCount);
  }
  return needed;
}

function resolveAmount(amount: string, clauseCount: number): number {
  const given = amount.endsWith('%') ? (clauseCount * integerOf(amount.slice(0, -1))) / 100 : integerOf(amount);
  return Math.max(0, given < 0 ? clauseCount + Math.trunc(given) : Math.trunc(given));
}

function integerOf(text: string): number {
  if (!/^[+-]?\d{1,9}$/.test(text)) throw notANumber(text);
  return Number(text);
}
