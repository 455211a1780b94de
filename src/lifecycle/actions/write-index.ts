import type { Index, Indices } from '../../backend/indices.ts';
import { member } from '../../json/value.ts';
import { policySetting } from '../policy-settings.ts';
import { waiting, type Check } from '../step.ts';

/** Holds an action back for as long as an alias or a data stream writes to the index. */
export function whileWritten(verb: string): Check {
  return async ({ index, indices, wouldRollOver }) => {
    const writer = wouldRollOver ? undefined : await writtenThrough(index, indices);
    return writer === undefined ? undefined : waiting(`Waiting to ${verb}, while it is the write index of [${writer}]`);
  };
}

/** The alias or data stream whose writes it takes, if any. An alias that only names it for reading does not count. */
async function writtenThrough(index: Index, indices: Indices): Promise<string | undefined> {
  const stream = await indices.streamOf(index);
  if (stream?.writeIndex === index.name) return stream.name;
  const flagged = (await indices.aliasesOf(index)).find(([, options]) => member(options, 'is_write_index') === true);
  if (flagged) return flagged[0];
  const alias = policySetting(index, 'rollover_alias');
  return alias !== undefined && (await indices.membersOf(alias)).writeIndex === index.name ? alias : undefined;
}
