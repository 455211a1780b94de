import { ClientError } from '../client/endpoint.ts';
import { Refusals, refusalsFileOf } from '../client/refusals.ts';
import { StartupError } from '../common/errors.ts';
import type { ReadOptions } from '../import/data-set.ts';
import type { ImageModel } from '../import/image-folder.ts';
import { importData } from '../import/import.ts';
import { embedOf, imageModel, type EmbedFlags } from './server-models.ts';
import { withTarget, type Target, type TargetFlags } from './target.ts';
import { terminalReporter } from './terminal-reporter.ts';

export interface ImportFlags extends TargetFlags, EmbedFlags, Omit<ReadOptions, 'types'> {
  readonly index: string;
  /** Each is `field=type`. */
  readonly type?: readonly string[];
  readonly refused?: string;
}

export function importCommand(source: string, flags: ImportFlags): Promise<void> {
  return withTarget(flags, true, (target) => importInto(target, source, flags));
}

export async function importInto(target: Target, source: string, flags: ImportFlags): Promise<void> {
  const { index, model } = flags;
  const types = new Map(
    flags.type?.map((pair) => {
      const [, name, type] = /^(.+)=(\w+)$/.exec(pair) ?? [];
      if (type === undefined) throw new StartupError('--type: expected field=type, such as --type price=double');
      return [name, type];
    }),
  );
  const refusals = new Refusals(flags.refused ?? refusalsFileOf(index));
  const findImageModel = async (known: string | undefined): Promise<ImageModel> => {
    const found = await imageModel(target, model ?? known);
    if ((known ?? found.id) === found.id) return found;
    throw new ClientError(`the index ${index} was made with the model ${known}`);
  };
  const order = {
    source,
    index,
    options: { ...flags, types },
    embed: embedOf(flags, target),
    findImageModel,
    namedModel: model,
    refusals,
  };
  const reporter = terminalReporter();
  const { written, replaced } = await importData(order, target.endpoint, reporter);
  const replacing = replaced > 0 ? `, of which ${replaced} replaced one with the same id` : '';
  reporter.note(`Imported ${written} ${written === 1 ? 'document' : 'documents'} into ${index}${replacing}`);
  if (refusals.count > 0)
    throw new StartupError(
      `refused rows: ${refusals.count}, with their reasons in ${refusals.path}. The first: ${refusals.firstReason}`,
    );
}
