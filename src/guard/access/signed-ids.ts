import { createHmac } from 'node:crypto';
import type { Reply } from '../../backend/backend.ts';
import { bytesOf } from '../../backend/calls.ts';
import type { Scope } from './scope.ts';
import { areSame } from './secrets.ts';

// A scroll, a point in time or a task is tied to its user by a signature on its id, which any gateway can check.

const SEPARATOR = '~';

export function signed(id: string, { principal }: Scope): string {
  return id + SEPARATOR + createHmac('sha256', principal.secret).update(id).digest('base64url').slice(0, 22);
}

/** The backend's id. Throws unless it was given to this user, with the roles that they have now. */
export function unsigned(given: string, scope: Scope): string {
  const id = given.slice(0, Math.max(given.lastIndexOf(SEPARATOR), 0));
  if (areSame(signed(id, scope), given)) return id;
  throw scope.forbidden('use a scroll, point in time or task that is not theirs');
}

/** Signs the id with which a reply starts. */
export function withSignedId(reply: Reply, scope: Scope): Promise<Reply> {
  return edited(reply, (text) =>
    text.replace(
      /^(\{"(?:_scroll_id|pit_id|id|task)":")([^"]+)/,
      (_, start: string, id: string) => start + signed(id, scope),
    ),
  );
}

/** Puts back the signed ids that a request had, wherever its reply repeats them. */
export function withKnownIds(reply: Reply, ids: readonly string[], scope: Scope): Promise<Reply> {
  return edited(reply, (text) =>
    text.replace(/(?<="pit_id":")[^"]+/g, (id) => (ids.includes(id) ? signed(id, scope) : id)),
  );
}

/** Each byte is one character, so that all others stay as they are. */
async function edited(reply: Reply, edit: (text: string) => string): Promise<Reply> {
  return { ...reply, body: Buffer.from(edit((await bytesOf(reply)).toString('latin1')), 'latin1') };
}
