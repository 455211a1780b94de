import { join } from 'node:path';
import { COLLECTIONS, draftOf, EMPTY_STATE, type NodeState, type StateDraft } from '../../backend/node-state.ts';
import { illegalArgument } from '../../common/errors.ts';
import { Slots } from '../../common/slots.ts';
import { diskFull } from '../../index/index-errors.ts';
import { readCheckedJson, writeCheckedJson } from '../../store/checked-json.ts';
import { isOutOfSpace } from '../../store/files.ts';

const STATE_FILE = 'state';
/** Every thread has a copy, and every change writes all of it. */
const MAX_CHARACTERS = 32 * 1024 ** 2;

/** The node's state in one file, so that a change to several entries happens whole or not at all. */
export class StateStore {
  current: NodeState = EMPTY_STATE;
  private readonly path: string;
  private readonly turns = new Slots(() => 1);

  constructor(
    dataFolder: string,
    private readonly publish: (state: NodeState) => void,
  ) {
    this.path = join(dataFolder, STATE_FILE);
  }

  open(keepsTransient: boolean): void {
    const state = draftOf(readCheckedJson(this.path) ?? {});
    if (!keepsTransient) state.clusterSettings.delete('transient');
    this.publish((this.current = state));
  }

  /** Changes take turns. One that throws leaves the state as it was; any other is on disk before it is seen. */
  change<T>(edit: (draft: StateDraft) => T | Promise<T>): Promise<T> {
    return this.turns.run(async () => {
      const draft = draftOf(this.current);
      const result = await edit(draft);
      await this.write(draft);
      this.publish((this.current = draft));
      return result;
    });
  }

  private async write(state: NodeState): Promise<void> {
    const collections = COLLECTIONS.map((name) => [name, [...state[name]]] as const);
    let characters = 0;
    for (const [, entries] of collections) for (const [name, text] of entries) characters += name.length + text.length;
    if (characters > MAX_CHARACTERS)
      throw illegalArgument('aliases, templates, pipelines and stored scripts may take at most 32mb together');
    try {
      await writeCheckedJson(this.path, Object.fromEntries(collections));
    } catch (error) {
      throw isOutOfSpace(error) ? diskFull() : error;
    }
  }
}
