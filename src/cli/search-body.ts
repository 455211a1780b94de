import { readFile } from 'node:fs/promises';
import { ClientError } from '../client/endpoint.ts';
import { embedOn, imageIndexOf, type ImageIndex } from '../client/image-search.ts';
import { messageOf } from '../common/errors.ts';
import { propertiesOf, semanticFieldsOf } from '../index/mapping/semantic-fields.ts';
import type { JsonObject, JsonOutputObject } from '../json/value.ts';
import { imageModel, takesText } from './server-models.ts';
import type { Target } from './target.ts';

export interface Question {
  readonly words: string | undefined;
  readonly image?: string;
  readonly mode?: 'hybrid' | 'keyword' | 'semantic';
  readonly metric?: keyof typeof SCRIPTS | 'cosine';
  readonly model?: string;
  readonly size: number;
}

/** These scan every vector. The cosine has the index's graph. */
const SCRIPTS = {
  l1: '1 / (1 + l1norm(params.vector, FIELD))',
  l2: '1 / (1 + l2norm(params.vector, FIELD))',
  dot: 'Math.max(0, 1 + dotProduct(params.vector, FIELD))',
};

/** The search that answers a question best on an index with this mapping. */
export async function searchBodyFor(
  question: Question,
  mapping: JsonObject,
  target: Target,
): Promise<JsonOutputObject> {
  const { words, image, mode, size } = question;
  if (image !== undefined) {
    if (words !== undefined || mode !== undefined)
      throw new ClientError('--image cannot be given with words or --mode');
    const file = await readFile(image).catch((error: unknown) => {
      throw new ClientError(`cannot read the image: ${messageOf(error)}`);
    });
    return nearest(file, await imageIndexFor(mapping, question, target), question, target);
  }
  const images = words === undefined || mode === 'keyword' ? undefined : imageIndexOf(mapping);
  if (words !== undefined && images && (await takesText(target, images.model_id)))
    return nearest(words, images, question, target);
  if (question.metric ?? question.model) throw new ClientError('--metric and --model are for searches of images');
  if (words === undefined) return { size };
  const semantic = semanticFieldsOf(mapping).map(({ name }) => ({ semantic: { field: name, query: words } }));
  if (semantic.length === 0 && (mode ?? 'keyword') !== 'keyword')
    throw new ClientError(`--mode ${mode} needs an index that was imported with --embed`);
  if (mode === 'semantic') return { size, query: { dis_max: { queries: semantic } } };
  if (mode === 'keyword' || semantic.length === 0)
    return { size, query: { multi_match: { query: words, type: 'most_fields', lenient: true } } };
  return { size, retriever: { rrf: { query: words } } };
}

/** An index that was not imported will do too, if it has just one field of vectors. */
async function imageIndexFor(mapping: JsonObject, { model }: Question, target: Target): Promise<ImageIndex> {
  const known = imageIndexOf(mapping);
  const fields = known ? [known.field] : vectorFieldsOf(mapping);
  if (fields.length !== 1)
    throw new ClientError('--image needs an index that was imported from a folder of images, or has one vector field');
  return { field: fields[0], model_id: (await imageModel(target, model ?? known?.model_id)).id };
}

export function vectorFieldsOf(mapping: JsonObject): string[] {
  return [...propertiesOf(mapping)]
    .filter(({ json }) => typeof json.type === 'string' && json.type.endsWith('vector'))
    .map(({ name }) => name);
}

async function nearest(
  input: Buffer | string,
  { field, model_id }: ImageIndex,
  { metric = 'cosine', size }: Question,
  { endpoint }: Target,
): Promise<JsonOutputObject> {
  const [vector] = await embedOn(endpoint, model_id, [input]);
  if (metric === 'cosine')
    return { size, knn: { field, query_vector: vector, k: size, num_candidates: Math.max(size, 200) } };
  const source = SCRIPTS[metric].replace('FIELD', () => `'${field.replace(/['\\]/g, '\\$&')}'`);
  return { size, query: { script_score: { query: { exists: { field } }, script: { source, params: { vector } } } } };
}
