import { member, type Json, type JsonObject } from '../json/value.ts';
import { persistently, type Endpoint } from './endpoint.ts';
import { noteIn } from './index-notes.ts';

const KEY = 'image_search';
const VERSION = 1;

/** How an index of images was made. It stands in the `_meta` of the mapping. */
export interface ImageIndex {
  readonly field: string;
  readonly model_id: string;
}

export function imageMetaOf(index: ImageIndex): JsonObject {
  return { [KEY]: { version: VERSION, ...index } };
}

export function imageIndexOf(mapping: Json | undefined): ImageIndex | undefined {
  return noteIn(mapping, KEY, VERSION) as ImageIndex | undefined;
}

/** Has the server embed image files, or texts. */
export async function embedOn(
  endpoint: Endpoint,
  modelId: string,
  inputs: readonly (Buffer | string)[],
): Promise<number[][]> {
  const docs = inputs.map((input) =>
    typeof input === 'string' ? { text_field: input } : { image: input.toString('base64') },
  );
  const reply = await persistently(() =>
    endpoint.ask(`POST /_ml/trained_models/${encodeURIComponent(modelId)}/_infer?timeout=10m`, { docs }),
  );
  return (member(reply, 'inference_results') as Json[]).map((result) => member(result, 'predicted_value') as number[]);
}
