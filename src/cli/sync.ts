import { Refusals, refusalsFileOf } from '../client/refusals.ts';
import { StartupError } from '../common/errors.ts';
import { syncMongoDb } from '../sync/mongodb.ts';
import { embedOf, type EmbedFlags } from './server-models.ts';
import { withTarget, type TargetFlags } from './target.ts';
import { terminalReporter } from './terminal-reporter.ts';

export interface SyncFlags extends TargetFlags, EmbedFlags {
  readonly db?: string;
  readonly collection?: string;
  readonly index?: string;
  readonly poll?: boolean;
  readonly interval: number;
  readonly once?: boolean;
  readonly refused?: string;
}

export function syncCommand(uri: string, flags: SyncFlags): Promise<void> {
  const {
    db: database,
    collection,
    index,
    poll: polls = false,
    interval: intervalMillis,
    once: isOnce = false,
  } = flags;
  if (flags.model !== undefined && !flags.embed) throw new StartupError('--model needs --embed');
  const stopping = new AbortController();
  // A second signal ends it at once, which does no harm either.
  for (const name of ['SIGTERM', 'SIGINT']) process.once(name, () => stopping.abort());
  const refusals = new Refusals(flags.refused ?? refusalsFileOf(index ?? collection ?? 'sync'));
  return withTarget(flags, true, async (target) => {
    const order = {
      uri,
      database,
      collection,
      index,
      polls,
      intervalMillis,
      isOnce,
      refusals,
      signal: stopping.signal,
    };
    await syncMongoDb({ ...order, embed: embedOf(flags, target) }, target.endpoint, terminalReporter());
    if (isOnce && refusals.count > 0)
      throw new StartupError(`refused documents: ${refusals.count}. The first: ${refusals.firstReason}`);
  });
}
