import type { Embedding } from '../../models/model.ts';
import type { StoredScripts } from '../../script/script-spec.ts';
import type { Value } from '../../script/values.ts';
import type { Counts } from '../counts.ts';
import type { IngestDocument } from './document.ts';
import type { Journey } from './journey.ts';
import type { Options } from './options.ts';

/**
 * Changes a document, or throws. One that has to wait returns a promise. The documents of a bulk request travel
 * together, so such a processor can gather them and serve them as a batch, as `grok` does.
 */
export type Processor = (doc: IngestDocument, journey: Journey) => Promise<void> | void;

export type ProcessorType = (options: Options, context: ProcessorContext) => Processor;

export interface ProcessorContext {
  /** As they are now, for both may change while a processor lives. */
  readonly stored: Stored;
  /** Parses processors that stand within this one. */
  parseSteps(definitions: readonly Value[]): Step[];
}

export interface Stored {
  readonly scripts: StoredScripts;
  findPipeline(id: string): Pipeline | undefined;
  /** `input` is a text, or an image in base64. */
  embed(modelId: string, input: string): Promise<Embedding>;
}

export interface Pipeline {
  readonly id: string;
  readonly steps: readonly Step[];
  readonly onFailure: readonly Step[] | undefined;
  readonly counts: Counts;
  /** Of the sources for which it was the first pipeline: as they came, and after all their pipelines. */
  readonly bytes: { ingested: number; produced: number };
}

/** A processor with the options that all have. */
export interface Step {
  readonly type: string;
  readonly tag: string | undefined;
  readonly description: string | undefined;
  readonly condition: Condition | undefined;
  readonly processor: Processor;
  readonly ignoresFailure: boolean;
  readonly onFailure: readonly Step[] | undefined;
  readonly counts: Counts;
}

export interface Condition {
  readonly source: string;
  holdsFor(doc: IngestDocument): boolean;
}
