import type { ByteRange } from '../../common/bytes.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { formatBytes } from '../../common/units.ts';
import { missingPipeline, NO_PIPELINE } from '../../request/write-operation.ts';
import { stringifyValue } from '../../script/json-values.ts';
import type { IngestDocument } from '../pipeline/document.ts';
import { Journey } from '../pipeline/journey.ts';
import type { Pipeline } from '../pipeline/processor.ts';
import type { IndexPipelines, IngestThreadData } from '../protocol.ts';
import { documentOf, parseSource, takeMetadata, type Metadata } from './metadata.ts';
import type { StoredPipelines } from './stored-pipelines.ts';

export interface Surroundings extends IngestThreadData {
  readonly stored: StoredPipelines;
  askPipelinesOf(index: string): Promise<IndexPipelines>;
}

export interface Write {
  readonly metadata: Metadata;
  readonly source: ByteRange;
  /** As the request names it. */
  readonly pipeline: string | undefined;
  /** An update cannot be sent elsewhere, so what pipelines do to its metadata is discarded. */
  readonly isUpdate?: boolean;
}

export type Outcome =
  { readonly kind: 'untouched' | 'dropped' } | { readonly kind: 'rewritten'; metadata: Metadata; source: string };

/** Takes the writes of one request through their pipelines. */
export class WriteRunner {
  private readonly byIndex = new Map<string, Promise<IndexPipelines>>();

  constructor(private readonly surroundings: Surroundings) {}

  async run(write: Write): Promise<Outcome> {
    const { metadata, isUpdate } = write;
    const own = await this.pipelinesOf(metadata._index);
    const first = write.pipeline === NO_PIPELINE ? undefined : (write.pipeline ?? own.defaultPipeline);
    const leading = first ?? own.finalPipeline;
    if (leading === undefined) return { kind: 'untouched' };

    const { bytes } = this.pipelineOf(leading);
    bytes.ingested += write.source.end - write.source.start;
    const doc = this.open(write);
    if (first !== undefined) await this.runPipeline(first, doc);
    // A document that is sent to another index gets the final pipeline of that one, but not its default pipeline.
    const index = doc.fields.get('_index');
    const isMoved = !isUpdate && typeof index === 'string' && index !== metadata._index;
    const { finalPipeline } = isMoved ? await this.pipelinesOf(index) : own;
    if (finalPipeline !== undefined && !doc.isDropped) await this.runPipeline(finalPipeline, doc);
    if (doc.isDropped) return { kind: 'dropped' };
    if (doc.fields.get('_index') !== index)
      throw new ApiError('illegal_state_exception', `FINAL pipeline [${finalPipeline}] can't change the target index`);
    const changed = takeMetadata(doc);
    const source = stringifyValue(doc.fields);
    doc.checkSize(source.length);
    bytes.produced += Buffer.byteLength(source);
    return { kind: 'rewritten', metadata: isUpdate ? metadata : changed, source };
  }

  private pipelinesOf(index: string): Promise<IndexPipelines> {
    let pipelines = this.byIndex.get(index);
    if (!pipelines) this.byIndex.set(index, (pipelines = this.surroundings.askPipelinesOf(index)));
    return pipelines;
  }

  private open({ metadata, source: { bytes, start, end } }: Write): IngestDocument {
    const { maxDocumentBytes } = this.surroundings;
    if (end - start > maxDocumentBytes) {
      const limit = `[${formatBytes(maxDocumentBytes)}], its share of [node.memory]`;
      throw illegalArgument(`a document that goes through a pipeline may be at most ${limit}`);
    }
    return documentOf(parseSource(bytes.subarray(start, end)), end - start, metadata);
  }

  private pipelineOf(id: string): Pipeline {
    const pipeline = this.surroundings.stored.findPipeline(id);
    if (!pipeline) throw missingPipeline(id);
    return pipeline;
  }

  private async runPipeline(id: string, doc: IngestDocument): Promise<void> {
    const { stored } = this.surroundings;
    const pipeline = this.pipelineOf(id);
    const before = doc.millis;
    let hasFailed = true;
    stored.total.current++;
    try {
      await new Journey(doc, true).runPipeline(pipeline);
      hasFailed = false;
    } finally {
      stored.total.end(doc.millis - before, hasFailed);
    }
  }
}
