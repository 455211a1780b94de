import { waiting, type Check } from '../step.ts';

/** Holds an action back for as long as an alias or a data stream writes to the index. */
export function whileWritten(verb: string): Check {
  return async ({ index, indices, wouldRollOver }) => {
    const writer = wouldRollOver ? undefined : await indices.writtenThrough(index);
    return writer === undefined ? undefined : waiting(`Waiting to ${verb}, while it is the write index of [${writer}]`);
  };
}
