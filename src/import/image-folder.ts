import { open, readdir, readFile, stat } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { ClientError, type Endpoint } from '../client/endpoint.ts';
import { embedOn, imageMetaOf } from '../client/image-search.ts';
import { WORDS } from '../client/target-index.ts';
import { inTurn } from '../common/in-turn.ts';
import { formatBytes } from '../common/units.ts';
import { parseJson } from '../json/parse.ts';
import { stringifyJson } from '../json/stringify.ts';
import { member, type Json } from '../json/value.ts';
import { IMAGE_FORMATS, isImageFile, LARGEST_IMAGE_FILE } from '../models/image-files.ts';
import type { DataSet, Row } from './data-set.ts';

interface Picture {
  /** Within the folder. */
  readonly path: string;
  readonly bytes: number;
  readonly isImage: boolean;
}

export interface ImageModel {
  readonly id: string;
  /** Unknown for one that was copied into place by hand. The first vector then says. */
  readonly dimensions: number | undefined;
}

const VECTOR_FIELD = 'image_vector';
const PICTURES_AT_ONCE = 16;
/** One that has such a name and other content is refused, and not passed over. */
const IMAGE_NAME = /\.(jpe?g|png|gif|webp|tiff?|avif|bmp|heic|heif)$/i;

/** Each image in a folder and below it is a document, whose id is its path there. */
export async function openImageFolder(
  folder: string,
  endpoint: Endpoint,
  findModel: () => Promise<ImageModel>,
): Promise<DataSet> {
  const files = await listPictures(folder, '');
  const pictures = files.filter(({ path, isImage }) => isImage || IMAGE_NAME.test(path));
  if (pictures.length === 0)
    throw new ClientError(`it is a folder without ${IMAGE_FORMATS} images. Other files are imported one by one`);
  const model = await findModel();

  const embed = async (batch: readonly Picture[]): Promise<Row[]> => {
    const [{ path: row, bytes }] = batch;
    if (bytes > LARGEST_IMAGE_FILE) return [{ row, refusal: `it is longer than ${formatBytes(LARGEST_IMAGE_FILE)}` }];
    try {
      const vectors = await embedOn(
        endpoint,
        model.id,
        await inTurn(batch, ({ path }) => readFile(join(folder, path))),
      );
      return batch.map(({ path, bytes }, i) => {
        const { dir, name } = posix.parse(path);
        const source = {
          path,
          name: name.replace(/[_-]+/g, ' '),
          folder: dir || undefined,
          bytes,
          [VECTOR_FIELD]: vectors[i],
        };
        return { row: path, id: path, source: stringifyJson(source) };
      });
    } catch (error) {
      if (!(error instanceof ClientError) || error.status !== 400) throw error;
      return batch.length === 1
        ? [{ row, refusal: error.reason }]
        : (await inTurn(batch, (picture) => embed([picture]))).flat();
    }
  };
  async function* rows(): AsyncGenerator<Row> {
    for (const batch of batchesOf(pictures)) yield* await embed(batch);
  }
  let { dimensions } = model;
  for (let i = 0; dimensions === undefined && i < pictures.length; i++) {
    const [row] = await embed([pictures[i]]);
    if (row.refusal === undefined) dimensions = (member(parseJson(row.source), VECTOR_FIELD) as Json[]).length;
  }
  if (dimensions === undefined) throw new ClientError('none of its images can be decoded');
  const others = files.length - pictures.length;
  return {
    description: `images, embedded by ${model.id}`,
    notes: others > 0 ? [`Files that are no images are passed over: ${others}`] : [],
    total: pictures.length,
    fields: new Map([
      ['path', { type: 'keyword' }],
      ['name', WORDS],
      ['folder', WORDS],
      ['bytes', { type: 'long' }],
      [VECTOR_FIELD, { type: 'dense_vector', dims: dimensions, similarity: 'cosine' }],
    ]),
    meta: imageMetaOf({ field: VECTOR_FIELD, model_id: model.id }),
    rows,
  };
}

/** A batch is no longer than one file may be. */
function* batchesOf(pictures: readonly Picture[]): Generator<Picture[]> {
  let [batch, bytes] = [[] as Picture[], 0];
  for (const picture of pictures) {
    if (batch.length === PICTURES_AT_ONCE || (batch.length > 0 && bytes + picture.bytes > LARGEST_IMAGE_FILE)) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(picture);
    bytes += picture.bytes;
  }
  yield batch;
}

/** Links to files are followed, and those to folders are not, since they may lead in a circle. */
async function listPictures(folder: string, within: string): Promise<Picture[]> {
  const entries = (await readdir(join(folder, within), { withFileTypes: true })).filter(
    ({ name }) => !name.startsWith('.'),
  );
  const found = await inTurn(
    entries.sort((a, b) => (a.name < b.name ? -1 : 1)),
    async (entry) => {
      const path = posix.join(within, entry.name);
      if (entry.isDirectory()) return listPictures(folder, path);
      const stats = await stat(join(folder, path)).catch(() => undefined);
      if (!stats?.isFile()) return [];
      const file = await open(join(folder, path));
      const { buffer } = await file.read(Buffer.alloc(16)).finally(() => file.close());
      return [{ path, bytes: stats.size, isImage: isImageFile(buffer) }];
    },
  );
  return found.flat();
}
