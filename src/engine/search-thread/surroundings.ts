import type { NodeState } from '../../backend/node-state.ts';
import { HEAP_PER_BODY_BYTE } from '../../request/bodies.ts';
import { waitFor, type Job, type Task } from '../../runtime/job.ts';
import type { DocumentAddress, Helpers, Surroundings } from '../../search/plan/plan.ts';
import type { SearchRequest } from '../../search/search-request.ts';
import type { Names } from '../names/names.ts';
import type { OpenViews } from './open-views.ts';

export class ThreadSurroundings implements Surroundings {
  private names: Names | undefined;

  constructor(
    private readonly state: NodeState,
    private readonly views: OpenViews,
    private readonly lookedUp: SearchRequest['lookedUp'],
    private readonly others: { lookUp(address: DocumentAddress): Promise<string | undefined> },
    private readonly job: Job,
    readonly vectors: Surroundings['vectors'],
    readonly helpers: Helpers | undefined,
  ) {}

  get storedScripts(): ReadonlyMap<string, string> {
    return this.state.scripts;
  }

  otherNamesOf(index: string): string[] {
    return otherNamesOf(index, (this.names ??= this.views.names(this.state)));
  }

  *lookUp(address: DocumentAddress): Task<string | undefined> {
    const key = JSON.stringify([address.index, address.id]);
    if (!this.lookedUp.has(key)) {
      const source = yield* waitFor(this.others.lookUp(address));
      this.job.charge(HEAP_PER_BODY_BYTE * (source?.length ?? 0));
      this.lookedUp.set(key, source);
    }
    return this.lookedUp.get(key);
  }
}

export function otherNamesOf(name: string, names: Names): string[] {
  const index = names.index(name);
  return index ? [...names.aliasesOf(index), names.dataStreamOf(index) ?? []].flat().map((each) => each.name) : [];
}
