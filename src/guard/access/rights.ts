import { illegalArgument } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';

/** Each includes those before it. */
const LEVELS = ['read', 'write', 'admin'] as const;
export type Level = (typeof LEVELS)[number];

const ON_INDICES = /^(read|write|admin):([^\s\\/?"<>|,#:_+-][^\s\\/?"<>|,#:]{0,254})$/;
const MOST_ROLES = 256;

export function checkRoles(roles: readonly string[]): void {
  if (roles.length > MOST_ROLES) throw illegalArgument(`there may be at most [${MOST_ROLES}] roles`);
  const wrong = roles.find((role) => role !== 'admin' && role !== 'monitor' && !ON_INDICES.test(role));
  if (wrong !== undefined)
    throw illegalArgument(
      `[${wrong}] is not a role: use [admin], [monitor], or a level and an index pattern, as in [read:logs-*], [write:orders] or [admin:app-*]`,
    );
}

/** What some roles allow. */
export class Rights {
  readonly isAdmin: boolean;
  readonly monitors: boolean;
  private readonly grants: readonly { readonly rank: number; readonly pattern: string }[];

  constructor(readonly roles: readonly string[]) {
    this.isAdmin = roles.includes('admin');
    this.monitors = this.isAdmin || roles.includes('monitor');
    this.grants = roles.flatMap((role) => {
      const [, level, pattern] = ON_INDICES.exec(role) ?? [];
      return level ? { rank: LEVELS.indexOf(level as Level), pattern } : [];
    });
  }

  patternsFor(level: Level): string[] {
    return this.grants.flatMap(({ rank, pattern }) => (rank >= LEVELS.indexOf(level) ? pattern : []));
  }

  /**
   * Whether one role has a name, or all the names of a pattern. A leading dot must be spelt out, and Ballast's own
   * index, which holds the users, is for admins alone.
   */
  covers(level: Level, name: string): boolean {
    if (this.isAdmin) return true;
    if (/^(\.ballast|_)|:/.test(name)) return false;
    return this.patternsFor(level).some(
      (pattern) => matchesGlob(pattern, name) && (name[0] !== '.' || pattern[0] === '.'),
    );
  }

  includes(role: string): boolean {
    const [, level, pattern] = ON_INDICES.exec(role) ?? [];
    return level ? this.covers(level as Level, pattern) : role === 'monitor' ? this.monitors : this.isAdmin;
  }
}
