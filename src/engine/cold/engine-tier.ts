import type { ColdOrder, ColdTier } from '../../backend/cold-tier.ts';
import type { Channel } from '../../runtime/threads/channel.ts';
import type { WriteThreadService } from '../protocol.ts';

/** The write thread does the work, since it owns the indices. */
export function engineTier(writeThread: () => Promise<Channel<WriteThreadService>>): ColdTier {
  return {
    check: async (order: ColdOrder) => (await writeThread()).request('checkCold', order).result,
    begin: async (order) => (await writeThread()).request('beginCold', order).result,
    run: async (step, order) => (await writeThread()).request('runCold', { step, order }).result,
    progressOf: async ({ uuid }) => (await writeThread()).request('coldProgress', uuid).result,
  };
}
