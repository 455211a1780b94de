import { ACKNOWLEDGED, deletion, finishParams, metadataChange } from '../write-thread/administration.ts';
import { createDataStream } from './backing-indices.ts';
import { matchDataStreams } from './data-stream.ts';

export const putDataStream = metadataChange(async ({ params, catalog }) => {
  const name = params.required('name');
  finishParams(params);
  await createDataStream(catalog, name);
  return ACKNOWLEDGED;
});

/** The oldest index goes first, so that a deletion which is cut short leaves a stream that still works. */
export const deleteDataStream = deletion(({ params, catalog: { names } }) => {
  const streams = matchDataStreams(params.list('name') ?? [], names.dataStreams);
  params.accept('expand_wildcards');
  finishParams(params);
  return streams.flatMap(({ indices }) => indices.flatMap((name) => names.index(name) ?? []));
});
