import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { ClientError } from '../client/endpoint.ts';
import { messageOf } from '../common/errors.ts';
import { emptyRecord, type Json } from '../json/value.ts';
import type { DataSet, ReadOptions } from './data-set.ts';
import { openDocuments, type Parsed } from './documents.ts';

/** One group of rows is in memory at a time. */
export async function openParquet(path: string, options: ReadOptions): Promise<DataSet> {
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file).catch(unreadable);
  const typesOf = (test: (element: (typeof metadata.schema)[number]) => boolean): Set<string> =>
    new Set(metadata.schema.filter(test).map(({ name }) => name));
  const days = typesOf(({ converted_type, logical_type }) => (logical_type?.type ?? converted_type) === 'DATE');
  const fractions = typesOf(
    ({ type, converted_type }) => type === 'DOUBLE' || type === 'FLOAT' || converted_type === 'DECIMAL',
  );

  async function* read(): AsyncGenerator<Parsed> {
    let row = 0;
    for (const group of metadata.row_groups) {
      const range = { rowStart: row, rowEnd: row + Number(group.num_rows) };
      for (const values of await parquetReadObjects({ file, metadata, compressors, utf8: true, ...range }).catch(
        unreadable,
      ))
        yield { row: ++row, json: jsonOf(values, '', days) };
    }
  }
  const set = await openDocuments(read, 'Parquet', options);
  // A column of fractions stays one even if this file has only whole numbers in it.
  const fields = [...set.fields].map(([name, mapping]) =>
    fractions.has(name) && !options.types.has(name)
      ? ([name, { type: 'double' }] as const)
      : ([name, mapping] as const),
  );
  return { ...set, fields: new Map(fields) };
}

function jsonOf(value: unknown, name: string, days: ReadonlySet<string>): Json {
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint') return value;
  if (typeof value !== 'object' || value === null) return null;
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? null : value.toISOString().slice(0, days.has(name) ? -14 : undefined);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  if (Array.isArray(value)) return value.map((each) => jsonOf(each, name, days));
  const object = emptyRecord<Json>();
  for (const [key, inner] of Object.entries(value)) {
    const json = jsonOf(inner, key, days);
    if (json !== null) object[key] = json;
  }
  return object;
}

function unreadable(error: unknown): never {
  throw new ClientError(`it is a Parquet file that cannot be read: ${messageOf(error)}`);
}
