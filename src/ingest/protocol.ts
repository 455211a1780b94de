import type { SemanticField } from '../index/mapping/semantic-fields.ts';
import type { Embedding } from '../models/model.ts';
import type { PackedBody } from '../request/bodies.ts';
import type { Chunking } from '../request/chunking.ts';
import type { Running } from '../runtime/scheduler.ts';

export type CallParams = Readonly<Record<string, string>>;

export interface IngestThreadData {
  readonly maxDocumentBytes: number;
  /** Of a body after its pipelines. */
  readonly maxBodyBytes: number;
}

/** A call, as far as pipelines care. */
export interface Request {
  readonly params: CallParams;
  readonly body: PackedBody;
}

/** What a write to some name goes through. */
export interface WriteRules {
  readonly index: string;
  readonly semanticFields: readonly SemanticField[];
  readonly defaultPipeline: string | undefined;
  readonly finalPipeline: string | undefined;
}

/** The items of a bulk reply that pipelines decided, because they failed or dropped the document. */
export interface SettledItems {
  /** Each with its position in the request, in order. */
  readonly items: readonly (readonly [position: number, json: string])[];
  readonly hasErrors: boolean;
}

export interface RewrittenBulk {
  /** The operations that are left. */
  readonly body: PackedBody;
  readonly settled: SettledItems;
  readonly usedPipelines: boolean;
}

/** The write to carry out, or the reply if there is nothing to write. */
export type RewrittenWrite = Request | { readonly reply: string };

export interface UpdateRequest extends Request {
  /** With the index that the name in `params` stands for. */
  readonly target: { readonly index: string; readonly id: string };
  /** The reply to a get of the document, or empty if there is none. */
  readonly found: PackedBody;
}

/** `shown` is the source that the reply is to have. */
export type RewrittenUpdate =
  (Request & { readonly action: 'index' | 'delete' | 'update'; readonly shown?: string }) | { readonly reply: string };

export interface IngestState {
  readonly pipelines: ReadonlyMap<string, string>;
  readonly scripts: ReadonlyMap<string, string>;
  /** See `FeatureHost`. */
  readonly ownPipelines: ReadonlySet<string> | undefined;
}

/** A part of a text, with its embedding. */
export interface Passage {
  readonly start: number;
  readonly end: number;
  readonly vector: Float32Array;
}

export type IngestThreadService = {
  setState(state: IngestState): void;
  /** Gives the text to store. */
  validate(request: { id: string; body: PackedBody }): Running<string>;
  simulate(request: { id: string | undefined; isVerbose: boolean; body: PackedBody }): Running<string>;
  grokPatterns(isSorted: boolean): Running<string>;
  rewriteWrite(request: Request): Running<RewrittenWrite>;
  rewriteUpdate(request: UpdateRequest): Running<RewrittenUpdate>;
  rewriteBulk(request: Request): Running<RewrittenBulk>;
  /** `body` is the backend's reply, or empty if nothing was left for it. */
  completeBulk(request: { body: PackedBody; settled: SettledItems; millis: number }): Running<{ body: PackedBody }>;
  stats(none: undefined): Running<string>;
};

export type IngestHostService = {
  rulesOf(index: string): Running<WriteRules>;
  /** `input` is a text, or an image in base64. */
  embed(order: { modelId: string; input: string }): Running<Embedding>;
  embedPassages(order: { modelId: string; text: string; chunking: Chunking }): Running<Passage[]>;
  /** Takes the body of an `_mget`, and gives its reply, with the passages. */
  getDocuments(body: string): Running<{ body: PackedBody }>;
};
