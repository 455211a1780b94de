import { ApiError, StartupError } from '../common/errors.ts';
import { ModelStore, type InstalledModel } from '../models/files/model-store.ts';
import type { TextOptions } from '../models/files/spec.ts';
import { installModel, removeModel } from '../models/install/install.ts';
import { DEFAULT_HUB_MODEL } from '../models/models.ts';
import { createLogger } from '../server/logger.ts';
import type { Settings } from '../settings/settings.ts';
import { printable } from './printable.ts';
import { gatherSettings, type ServeFlags } from './serve-settings.ts';
import { renderTable } from './table.ts';
import { terminalReporter } from './terminal-reporter.ts';

export type ModelFlags = Pick<ServeFlags, 'models' | 'config'>;

export interface AddFlags extends ModelFlags, TextOptions {
  readonly id?: string;
  readonly quantized?: boolean;
}

const HUB_URL = 'https://huggingface.co';
const KB = 1024;

export async function addCommand(source: string, flags: AddFlags): Promise<void> {
  await install(source, await gatherSettings(flags, process.env), flags);
}

export async function install(source: string, settings: Settings, flags: AddFlags = {}): Promise<InstalledModel> {
  const { id, quantized = false, pooling, maxTokens, queryPrefix, passagePrefix } = flags;
  const { HF_ENDPOINT, HF_TOKEN } = process.env;
  const reporter = terminalReporter();
  let shown = { file: '', kilobytes: 0 };
  const onProgress = (file: string, bytes: number, total = 0): void => {
    if (total < KB * KB) return;
    if (file !== shown.file) {
      reporter.stop();
      reporter.start(`kB of ${file}`, 0, Math.ceil(total / KB));
    }
    reporter.advance(Math.ceil(bytes / KB) - (file === shown.file ? shown.kilobytes : 0));
    shown = { file, kilobytes: Math.ceil(bytes / KB) };
  };
  const order = {
    source,
    id,
    isQuantized: quantized,
    options: { pooling, maxTokens, queryPrefix, passagePrefix },
    hub: { url: HF_ENDPOINT || HUB_URL, token: HF_TOKEN || undefined },
    onProgress,
  };
  const model = await installModel(order, settings, createLogger('error'))
    .catch((error: unknown) => {
      throw error instanceof ApiError || (error instanceof Error && 'syscall' in error)
        ? new StartupError(`cannot install ${source}: ${error.message}`)
        : error;
    })
    .finally(() => reporter.stop());
  reporter.note(`Installed ${model.id} in ${model.folder}: ${kindOf(model)}, ${model.dimensions} dimensions`);
  return model;
}

export async function listCommand(flags: ModelFlags & { readonly json?: boolean }): Promise<void> {
  const store = new ModelStore(await gatherSettings(flags, process.env));
  const rows = store.list().map((model) => ({
    id: model.id,
    takes: model.problem === undefined ? kindOf(model) : `nothing: ${model.problem}`,
    dimensions: model.dimensions,
    tokens: model.text?.maxTokens,
    source: model.source,
    default: model.id === store.defaultForText()?.id,
  }));
  if (flags.json) return console.log(JSON.stringify(rows, undefined, 2));
  if (rows.length === 0)
    return console.log(printable(`${store.folder} has no models. Try: ballast model add ${DEFAULT_HUB_MODEL}`));
  const cells = rows.map((row) =>
    Object.values({ ...row, default: row.default ? 'yes' : '' }).map((value) => String(value ?? '')),
  );
  console.log(renderTable(Object.keys(rows[0]), cells, Infinity));
}

export async function removeCommand(id: string, flags: ModelFlags): Promise<void> {
  const store = new ModelStore(await gatherSettings(flags, process.env));
  const model = store.find(id);
  if (!model) throw new StartupError(`${store.folder} has no model ${id}`);
  await removeModel(model);
  console.log(printable(`Removed ${model.id}`));
}

function kindOf({ text, image }: InstalledModel): string {
  return [text && 'text', image && 'images'].filter(Boolean).join(' and ');
}
