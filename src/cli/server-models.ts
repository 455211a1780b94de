import { ClientError } from '../client/endpoint.ts';
import type { Embed } from '../client/target-index.ts';
import type { ImageModel } from '../import/image-folder.ts';
import { member, type Json } from '../json/value.ts';
import { ModelStore } from '../models/files/model-store.ts';
import { DEFAULT_HUB_MODEL, HOW_TO_GET_A_MODEL } from '../models/models.ts';
import type { Target } from './target.ts';

export interface EmbedFlags {
  readonly embed?: readonly string[];
  readonly model?: string;
}

export function embedOf({ embed: fields, model }: EmbedFlags, target: Target): Embed | undefined {
  return fields && { fields, namedModel: model, modelId: async () => model ?? (await defaultTextModel(target)) };
}

/** Installs one if the server has none and is on this machine. */
async function defaultTextModel(target: Target): Promise<string> {
  const find = async (): Promise<string | undefined> =>
    (await modelsOf(target))
      .filter((model) => member(model, 'metadata', 'is_default'))
      .map(idOf)
      .at(0);
  const known = await find();
  if (known !== undefined) return known;
  const { name, connection } = target.endpoint;
  if (!connection.isOnThisMachine) throw new ClientError(`${name} has no text model: ${HOW_TO_GET_A_MODEL}`);
  const store = new ModelStore(target.settings);
  if (!store.defaultForText()) {
    console.log(`No text model is installed. Downloading ${DEFAULT_HUB_MODEL} (90 MB)`);
    await (await import('./model.ts')).install(DEFAULT_HUB_MODEL, target.settings);
  }
  const installed = await find();
  if (installed !== undefined) return installed;
  throw new ClientError(
    `${name} does not see the models in ${store.folder}: give both the same --models or BALLAST_MODELS`,
  );
}

/** The one that is named, or the first that takes images. */
export async function imageModel(target: Target, named: string | undefined): Promise<ImageModel> {
  const [model] = (await modelsOf(target, named)).filter((each) => takes(each, 'image'));
  if (model === undefined)
    throw new ClientError(
      named === undefined
        ? `${target.endpoint.name} has no image model: install one with "ballast model add", such as Xenova/clip-vit-base-patch32`
        : `the model ${named} takes no images`,
    );
  const known = member(model, 'inference_config', 'text_embedding', 'embedding_size');
  return { id: idOf(model), dimensions: typeof known === 'number' ? known : undefined };
}

export async function takesText(target: Target, id: string): Promise<boolean> {
  return (await modelsOf(target, id)).some((model) => takes(model, 'text_field'));
}

async function modelsOf({ endpoint }: Target, id = '_all'): Promise<Json[]> {
  return member(
    await endpoint.ask(`GET /_ml/trained_models/${encodeURIComponent(id)}`),
    'trained_model_configs',
  ) as Json[];
}

function takes(model: Json, input: string): boolean {
  return (member(model, 'input', 'field_names') as string[]).includes(input);
}

function idOf(model: Json): string {
  return member(model, 'model_id') as string;
}
