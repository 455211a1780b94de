import type { ByteRange } from '../../common/bytes.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { formatBytes } from '../../common/units.ts';
import { missingPipeline, NO_PIPELINE } from '../../request/write-operation.ts';
import type { Channel } from '../../runtime/threads/channel.ts';
import { stringifyValue } from '../../script/json-values.ts';
import type { IngestDocument } from '../pipeline/document.ts';
import { Journey } from '../pipeline/journey.ts';
import type { Pipeline } from '../pipeline/processor.ts';
import type { IngestHostService, IngestThreadData, WriteRules } from '../protocol.ts';
import { documentOf, parseSource, takeMetadata, type Metadata } from './metadata.ts';
import { Passages } from './passages.ts';
import type { StoredPipelines } from './stored-pipelines.ts';

export interface Surroundings extends IngestThreadData {
  readonly stored: StoredPipelines;
  readonly host: Channel<IngestHostService>;
}

export interface Write {
  readonly metadata: Metadata;
  readonly source: ByteRange;
  /** As the request names it. */
  readonly pipeline: string | undefined;
  /** An update cannot be sent elsewhere, so what pipelines do to its metadata is discarded. */
  readonly isUpdate?: boolean;
}

export type Outcome = (
  { readonly kind: 'untouched' | 'dropped' } | { readonly kind: 'rewritten'; metadata: Metadata; source: string }
) & {
  /** What a backend that has pipelines of its own is to run. */
  readonly pipeline?: string | undefined;
};

/** Takes the writes of one request through their pipelines and models. */
export class WriteRunner {
  readonly passages: Passages;
  private readonly byIndex = new Map<string, Promise<WriteRules>>();

  constructor(private readonly surroundings: Surroundings) {
    this.passages = new Passages(surroundings.host, surroundings.stored.ownPipelines !== undefined);
  }

  async run(write: Write): Promise<Outcome> {
    const outcome = await this.runPipelines(write);
    if (outcome.kind === 'dropped') return outcome;
    const { metadata, source } = outcome.kind === 'rewritten' ? outcome : write;
    const { index, semanticFields } = await this.rulesOf(metadata._index);
    if (semanticFields.length === 0) return outcome;
    const { _id, _routing: routing } = metadata;
    const replaced = _id === undefined ? undefined : { _index: index, _id, routing };
    const text = typeof source === 'string' ? source : this.textOf(source);
    return this.rewritten(metadata, await this.passages.forWhole(text, semanticFields, replaced));
  }

  async runPipelines(write: Write): Promise<Outcome> {
    const { metadata, isUpdate } = write;
    const own = await this.rulesOf(metadata._index);
    const first = write.pipeline === NO_PIPELINE ? undefined : (write.pipeline ?? own.defaultPipeline);
    const { ownPipelines } = this.surroundings.stored;
    if (ownPipelines && !ownPipelines.has(first ?? NO_PIPELINE) && own.semanticFields.length === 0)
      return { kind: 'untouched', pipeline: write.pipeline };
    const leading = first ?? own.finalPipeline;
    if (leading === undefined) return { kind: 'untouched' };

    const { bytes } = this.pipelineOf(leading);
    bytes.ingested += write.source.end - write.source.start;
    const doc = this.open(write);
    if (first !== undefined) await this.runPipeline(first, doc);
    // A document that is sent to another index gets the final pipeline of that one, but not its default pipeline.
    const index = doc.fields.get('_index');
    const isMoved = !isUpdate && typeof index === 'string' && index !== metadata._index;
    const { finalPipeline } = isMoved ? await this.rulesOf(index) : own;
    if (finalPipeline !== undefined && !doc.isDropped) await this.runPipeline(finalPipeline, doc);
    if (doc.isDropped) return { kind: 'dropped' };
    if (doc.fields.get('_index') !== index)
      throw new ApiError('illegal_state_exception', `FINAL pipeline [${finalPipeline}] can't change the target index`);
    const changed = takeMetadata(doc);
    const source = stringifyValue(doc.fields);
    doc.checkSize(source.length);
    bytes.produced += Buffer.byteLength(source);
    return this.rewritten(isUpdate ? metadata : changed, source);
  }

  rewritten(metadata: Metadata, source: string): Outcome {
    return { kind: 'rewritten', metadata, source, pipeline: this.surroundings.stored.ownPipelines && NO_PIPELINE };
  }

  rulesOf(index: string): Promise<WriteRules> {
    let rules = this.byIndex.get(index);
    if (!rules) this.byIndex.set(index, (rules = this.surroundings.host.request('rulesOf', index).result));
    return rules;
  }

  textOf(source: ByteRange): string {
    return this.bytesOf(source).toString();
  }

  private bytesOf({ bytes, start, end }: ByteRange): Buffer {
    const { maxDocumentBytes } = this.surroundings;
    if (end - start <= maxDocumentBytes) return bytes.subarray(start, end);
    const limit = `[${formatBytes(maxDocumentBytes)}], its share of [node.memory]`;
    throw illegalArgument(`a document that goes through a pipeline may be at most ${limit}`);
  }

  private open({ metadata, source }: Write): IngestDocument {
    return documentOf(parseSource(this.bytesOf(source)), source.end - source.start, metadata);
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
