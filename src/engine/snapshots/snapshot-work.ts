import type { NodeState } from '../../backend/node-state.ts';
import { ApiError } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import { serverStopping } from '../../runtime/threads/spawn.ts';
import type { Settings } from '../../settings/settings.ts';
import type { FileRef } from '../../store/page-format.ts';
import { openRepository, type RepositoryDefinition } from './open-repository.ts';
import type { Repository, Transfer } from './repository.ts';
import type { Snapshot } from './snapshot.ts';

/** A snapshot that is being made or restored. */
export class Copying implements Transfer {
  readonly bytes = new Map<string, number>();
  /** Resolves however it ends. */
  ended: Promise<unknown> = Promise.resolve();
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;

  constructor(
    readonly kind: 'snapshot' | 'restore',
    readonly repository: Repository,
    readonly snapshot: Snapshot,
  ) {}

  abort(reason: ApiError): Promise<unknown> {
    this.controller.abort(reason);
    return this.ended;
  }
}

/** The restore of one index. */
export interface Recovery {
  readonly copying: Copying;
  /** Its name in the snapshot. */
  readonly source: string;
  readonly files: readonly FileRef[];
  readonly startedAt: number;
  endedAt?: number;
  uuid?: string;
  failure?: string;
}

/** What the write thread knows of snapshots beyond their repositories. It ends with the process. */
export class SnapshotWork {
  readonly running = new Set<Copying>();
  /** By the name of the new index. */
  readonly recoveries = new Map<string, Recovery>();
  private readonly opened = new Map<string, { readonly text: string; readonly repository: Repository }>();

  repository(name: string, state: NodeState, settings: Settings): Repository {
    const text = state.repositories.get(name);
    if (text === undefined) throw missingRepository(name);
    const known = this.opened.get(name);
    if (known?.text === text) return known.repository;
    const repository = openRepository(name, parseJson(text) as unknown as RepositoryDefinition, settings);
    this.opened.set(name, { text, repository });
    return repository;
  }

  start<T>(copying: Copying, work: () => Promise<T>): Promise<T> {
    this.running.add(copying);
    const result = work().finally(() => this.running.delete(copying));
    copying.ended = result.catch(() => undefined);
    return result;
  }

  beingMade(repository?: Repository): Copying[] {
    const isThere = (each: Copying): boolean =>
      !repository || each.repository.store.location === repository.store.location;
    return [...this.running].filter((each) => each.kind === 'snapshot' && isThere(each));
  }

  /** Those that are stored, and then those that are being made. */
  async snapshotsIn(repository: Repository): Promise<Snapshot[]> {
    const unfinished = this.beingMade(repository).map(({ snapshot }) => snapshot);
    const stored = await repository.snapshots();
    return [...stored, ...unfinished.filter(({ uuid }) => !stored.some((each) => each.uuid === uuid))];
  }

  checkNotBeingRead(name: string, uuid: string): void {
    if (
      !this.beingMade().some(({ snapshot }) => snapshot.indices.some(({ manifest }) => manifest.metadata.uuid === uuid))
    )
      return;
    throw new ApiError(
      'snapshot_in_progress_exception',
      `Cannot delete indices that are being snapshotted: [${name}]. Try again after the snapshot finishes, or delete that`,
    );
  }

  async stop(): Promise<void> {
    await Promise.all([...this.running].map((copying) => copying.abort(serverStopping())));
  }
}

export function missingRepository(name: string): ApiError {
  return new ApiError('repository_missing_exception', `[${name}] missing`);
}

export function missingSnapshot({ name: repository }: Repository, name: string): ApiError {
  return new ApiError('snapshot_missing_exception', `[${repository}:${name}] is missing`);
}
