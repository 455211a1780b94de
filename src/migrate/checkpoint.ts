import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { messageOf } from '../common/errors.ts';
import { readCheckedJson, writeCheckedJson } from '../store/checked-json.ts';
import { ClientError } from '../client/endpoint.ts';

/** What tells one migration from another. */
export interface Route {
  readonly from: string;
  readonly to: string;
  readonly pattern: string;
}

interface Stored extends Route {
  readonly marks: [key: string, value: string][];
}

/** What a migration has done so far, in a file that is replaced in one step. */
export class Checkpoint {
  readonly isResumed: boolean;
  private readonly marks: Map<string, string>;

  constructor(
    readonly path: string,
    private readonly route: Route,
  ) {
    this.isResumed = existsSync(path);
    this.marks = new Map(this.isResumed ? this.read().marks : []);
  }

  get(...key: (string | number)[]): string | undefined {
    return this.marks.get(key.join('/'));
  }

  async set(key: (string | number)[], value: string): Promise<void> {
    this.marks.set(key.join('/'), value);
    const stored: Stored = { ...this.route, marks: [...this.marks] };
    await writeCheckedJson(this.path, stored).catch((error: unknown) => {
      throw new ClientError(
        `cannot keep the progress in ${this.path}: ${messageOf(error)}; name another file with --state`,
      );
    });
  }

  /** Takes effect on disk with the next `set`. */
  forget(...key: string[]): void {
    for (const each of this.marks.keys()) if (each.startsWith(`${key.join('/')}/`)) this.marks.delete(each);
  }

  remove(): Promise<void> {
    return rm(this.path, { force: true });
  }

  private read(): Stored {
    const { path, route } = this;
    const refusal = (problem: string): ClientError =>
      new ClientError(`${path} ${problem}; name another file with --state`);
    let stored: Stored;
    try {
      stored = readCheckedJson(path) as Stored;
    } catch (error) {
      throw refusal(`cannot be read as the progress of a migration (${messageOf(error)})`);
    }
    if (stored.from === route.from && stored.to === route.to && stored.pattern === route.pattern) return stored;
    throw refusal(`holds the progress of moving [${stored.pattern}] from ${stored.from} to ${stored.to}`);
  }
}
