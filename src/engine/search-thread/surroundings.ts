import { HEAP_PER_BODY_BYTE } from '../../request/bodies.ts';
import { waitFor, type Job, type Task } from '../../runtime/job.ts';
import type { DocumentAddress, Surroundings } from '../../search/plan/plan.ts';
import type { SearchRequest } from '../../search/search-request.ts';

export class ThreadSurroundings implements Surroundings {
  constructor(
    readonly storedScripts: ReadonlyMap<string, string>,
    private readonly lookedUp: SearchRequest['lookedUp'],
    private readonly others: { lookUp(address: DocumentAddress): Promise<string | undefined> },
    private readonly job: Job,
  ) {}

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
