import { setTimeout as sleep } from 'node:timers/promises';
import type { Action } from '../../backend/actions.ts';
import type { Call } from '../../backend/backend.ts';
import { entriesOf } from '../../backend/node-state.ts';
import { matchesGlob } from '../../common/glob.ts';
import type { GatewayParts } from '../gateway-parts.ts';
import type { SharedState } from '../state/shared-state.ts';

/*
 * An index is closed for a moment before its snapshot takes its place, and a pattern would silently pass over it.
 * So for that moment every gateway holds back the reads that may mean it.
 */
const heldIn = entriesOf<readonly string[]>('heldNames');

const READS = new Set<Action>([
  'search',
  'count',
  'searchTemplate',
  'get',
  'getSource',
  'explain',
  'fieldCaps',
  'cat.count',
  'pointInTime.create',
  'pointInTime.open',
]);
/** These name indices in their bodies. */
const READS_OF_ANY = new Set<Action>(['msearch', 'msearchTemplate', 'mget', 'reindex']);
/** A gateway that dies leaves its names held until another takes its task over. */
const LONGEST_HOLD_MILLIS = 30_000;
const LOOK_MILLIS = 20;

/** `names` are the index's own, and then those that lead to it. */
export async function hold(names: readonly string[], { state }: Pick<GatewayParts, 'state'>): Promise<void> {
  await state.change(({ heldNames }) => heldNames.set(names[0], JSON.stringify(names)));
  await state.spread();
}

export async function release(index: string, { state }: Pick<GatewayParts, 'state'>): Promise<void> {
  if ((await state.refresh()).heldNames.has(index)) await state.change(({ heldNames }) => heldNames.delete(index));
}

export async function untilReleased({ action, params }: Call, state: SharedState): Promise<void> {
  if (!READS.has(action) && !READS_OF_ANY.has(action)) return;
  const items = READS_OF_ANY.has(action) ? ['*'] : (params.index || '*').split(',');
  const isMeant = (name: string): boolean =>
    items.some((item) => item === '_all' || item[0] === '<' || matchesGlob(item, name));
  const deadline = Date.now() + LONGEST_HOLD_MILLIS;
  while ([...heldIn(state.current).values()].flat().some(isMeant) && Date.now() < deadline) await sleep(LOOK_MILLIS);
}
