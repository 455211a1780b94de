import { ApiError } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import type { Catalogue, Named } from './catalogue.ts';
import type { Principal } from './logins.ts';
import type { Level } from './rights.ts';

/** An empty expression would mean all indices. */
const NOTHING = '*,-*';

/** The indices that one user may reach. An alias gives no right of its own: it counts as the indices behind it. */
export class Scope {
  constructor(
    readonly principal: Principal,
    private readonly catalogue: Catalogue,
  ) {}

  forbidden(what: string): ApiError {
    const { name, rights } = this.principal;
    return new ApiError(
      'security_exception',
      `the user [${name}] with the roles [${rights.roles.join(', ')}] may not ${what}`,
    );
  }

  /** For names that are being given out, and so are judged as they are spelt. */
  requireNames(level: Level, expression: string): void {
    for (const name of itemsOf(expression))
      if (!this.principal.rights.covers(level, name)) throw this.lacks(level, name);
  }

  /** Throws unless all that the expression could mean is allowed. */
  async require(level: Level, expression: string, wildcards = 'open,closed'): Promise<void> {
    const { names, patterns } = split(itemsOf(expression));
    for (const name of names) await this.requireOne(level, name);
    for (const pattern of patterns) {
      const isAllowed = (named: Named): boolean => this.allows(level, named);
      if (
        !this.principal.rights.covers(level, pattern) ||
        !(await this.catalogue.expand(pattern, wildcards)).every(isAllowed)
      )
        throw this.lacks(level, pattern);
    }
  }

  /** The part of an expression that is allowed. A name that is not is an error, while a pattern only matches less. */
  async narrow(level: Level, expression: string, wildcards: string): Promise<string> {
    const { rights } = this.principal;
    const items = itemsOf(expression);
    const { names, patterns, exclusions } = split(items);
    for (const name of names) await this.requireOne(level, name);
    if (patterns.length === 0) return items.join();
    const found = await this.catalogue.expand(items.filter((item) => !names.includes(item)).join(), wildcards);
    const hidden = found.filter((named) => !this.allows(level, named));
    if (hidden.length === 0 && patterns.every((pattern) => rights.covers(level, pattern))) return items.join();

    // Patterns keep the URL short where there are many indices.
    const isSafe = (pattern: string): boolean =>
      exclusions.length === 0 &&
      pattern.includes('*') &&
      rights.covers(level, pattern) &&
      patterns.some((asked) => matchesGlob(asked, pattern)) &&
      found.some(({ name }) => matchesGlob(pattern, name)) &&
      !hidden.some(({ name }) => matchesGlob(pattern, name));
    const kept = [...patterns, ...rights.patternsFor(level)].filter(isSafe);
    const spelt = found.flatMap((named) =>
      hidden.includes(named) || kept.some((pattern) => matchesGlob(pattern, named.name)) ? [] : named.name,
    );
    const given = names.filter((name) => !exclusions.some((exclusion) => matchesGlob(exclusion, name)));
    return [...new Set([...given, ...kept, ...spelt])].join() || NOTHING;
  }

  /** One that only a template or an admin has chosen is trusted, and is not checked here. */
  async requirePipeline(pipeline: string | undefined): Promise<void> {
    if (!pipeline || pipeline === '_none' || this.principal.rights.covers('write', '*')) return;
    if (await this.catalogue.mayRedirect(pipeline))
      throw this.forbidden(`use the pipeline [${pipeline}], which does not exist or may write to any index`);
  }

  private async requireOne(level: Level, name: string): Promise<void> {
    const owners = /^[_<-]|:/.test(name) ? ['_'] : await this.catalogue.ownersOf(name);
    if (!this.allows(level, { name, owners })) throw this.lacks(level, name);
  }

  private allows(level: Level, { owners }: Named): boolean {
    return owners.every((owner) => this.principal.rights.covers(level, owner));
  }

  private lacks(level: Level, name: string): ApiError {
    return this.forbidden(`${{ read: 'read', write: 'write to', admin: 'manage' }[level]} [${name}]`);
  }
}

function itemsOf(expression: string): string[] {
  const items = expression.split(',').flatMap((item) => (item === '_all' ? '*' : resolveDateMath(item)).split(','));
  return items.some(Boolean) ? items.filter(Boolean) : ['*'];
}

/** A minus excludes only after a pattern. */
function split(items: readonly string[]): Record<'names' | 'patterns' | 'exclusions', string[]> {
  const parts = { names: [] as string[], patterns: [] as string[], exclusions: [] as string[] };
  for (const item of items) {
    if (item.startsWith('-') && parts.patterns.length > 0) parts.exclusions.push(item.slice(1));
    else parts[item.includes('*') && !/^[_<-]|:/.test(item) ? 'patterns' : 'names'].push(item);
  }
  return parts;
}
