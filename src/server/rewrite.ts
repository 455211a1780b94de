import { setImmediate } from 'node:timers/promises';

/** Makes a new text of a reply's JSON, and yields now and then. */
export type Rewriting = Generator<void, string>;

/** Other requests run whenever the rewriting yields. */
export async function inTurns(rewriting: Rewriting): Promise<string> {
  for (let step = rewriting.next(); ; step = rewriting.next()) {
    if (step.done) return step.value;
    await setImmediate();
  }
}
