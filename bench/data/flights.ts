import { open, readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { cached } from './cache.ts';

const PARQUET = fileURLToPath(new URL('../node_modules/vega-datasets/data/flights-3m.parquet', import.meta.url));

/** Three million US flights of 2001 (Bureau of Transportation Statistics), each as a JSON text. */
export async function readFlights(): Promise<string[]> {
  return (await readFile(await cached('flights.ndjson', convert), 'latin1')).trimEnd().split('\n');
}

async function convert(path: string): Promise<void> {
  const file = await asyncBufferFromFile(PARQUET);
  const metadata = await parquetMetadataAsync(file);
  const output = await open(path, 'w');
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    const rows = await parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd });
    const lines = rows.map(({ date, delay, distance, origin, destination }) =>
      JSON.stringify({ date, delay: Number(delay), distance: Number(distance), origin, destination }),
    );
    await output.appendFile(`${lines.join('\n')}\n`);
    rowStart = rowEnd;
  }
  await output.close();
}
