import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { ApiError } from '../../common/errors.ts';

/** 16 MB and about 50 ms. A stored hash names its own, so that they can be raised. */
const COST = { N: 2 ** 14, r: 8, p: 1 };
const HASH_BYTES = 32;
const MOST_WAITING = 64;

let lastTurn: Promise<unknown> = Promise.resolve();
let waiting = 0;

export function randomSecret(bytes: number): string {
  return randomBytes(bytes).toString('base64url');
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomSecret(16);
  return ['scrypt', COST.N, COST.r, COST.p, salt, await derive(password, salt, COST)].join('$');
}

/** Without a hash it takes as long, so that the time does not tell which users exist. */
export async function isPassword(password: string, stored: string | undefined): Promise<boolean> {
  if (stored === undefined) return hashPassword(password).then(() => false);
  const [, N, r, p, salt, hash] = stored.split('$');
  return areSame(await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) }), hash);
}

/** A key is random and long, so a quick hash is enough. */
export function hashKey(secret: string): string {
  return createHash('sha256').update(secret).digest('base64url');
}

export function areSame(a: string, b: string): boolean {
  const [first, second] = [Buffer.from(a), Buffer.from(b)];
  return first.length === second.length && timingSafeEqual(first, second);
}

/** One at a time: hashes share their threads with the log's syncs, and guesses must not hold up writes. */
function derive(password: string, salt: string, cost: typeof COST): Promise<string> {
  if (waiting >= MOST_WAITING)
    throw new ApiError('rejected_execution_exception', 'too many logins are being checked; retry later');
  waiting++;
  const turn = lastTurn.then(
    () =>
      new Promise<string>((resolve, reject) =>
        scrypt(password.normalize(), salt, HASH_BYTES, { ...cost, maxmem: 256 * cost.N * cost.r }, (error, hash) =>
          error ? reject(error) : resolve(hash.toString('base64url')),
        ),
      ),
  );
  lastTurn = turn.catch(() => undefined).then(() => waiting--);
  return turn;
}
