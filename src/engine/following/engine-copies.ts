import type { SegmentCopies } from '../../backend/segment-copies.ts';
import type { Channel } from '../../runtime/threads/channel.ts';
import { filesOf } from '../../segment/format.ts';
import type { EngineParts } from '../actions/engine-parts.ts';
import type { WriteThreadService } from '../protocol.ts';
import { dictionariesIn, filesOfDictionaries } from '../vectors/dictionary-state.ts';

export function engineCopies(
  engine: Pick<EngineParts, 'views' | 'state'>,
  writeThread: () => Promise<Channel<WriteThreadService>>,
): SegmentCopies {
  return {
    lacking(index, { manifest, dictionaries }) {
      const own = engine.views.current.get(index)?.cacheKeys;
      return [
        ...filesOfDictionaries(dictionaries.filter(([name]) => !dictionariesIn(engine.state).has(name))),
        ...manifest.segments.flatMap(filesOf).filter(({ name }) => !own?.has(name)),
      ];
    },
    adopt: async (adoption) => (await writeThread()).request('adopt', adoption).result,
    setCopying: async (uuid, isCopying) => (await writeThread()).request('setCopying', { uuid, isCopying }).result,
  };
}
