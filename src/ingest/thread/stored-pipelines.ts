import { stringifyJson } from '../../json/stringify.ts';
import type { JsonOutput } from '../../json/value.ts';
import { parseValue } from '../../script/json-values.ts';
import type { StoredScripts } from '../../script/script-spec.ts';
import type { ValueMap } from '../../script/values.ts';
import { Counts, renderCounts } from '../counts.ts';
import { parsePipeline } from '../pipeline/parse-pipeline.ts';
import type { Pipeline, Stored } from '../pipeline/processor.ts';
import type { IngestState } from '../protocol.ts';

/** The node's pipelines, each compiled when it is first used. */
export class StoredPipelines implements Stored {
  scripts: StoredScripts = new Map();
  ownPipelines: IngestState['ownPipelines'];
  /** Of the pipelines that writes named or were given, without those that these called. */
  readonly total = new Counts();
  private texts: ReadonlyMap<string, string> = new Map();
  private readonly compiled = new Map<string, Pipeline>();

  constructor(readonly embed: Stored['embed']) {}

  update({ pipelines: texts, scripts, ownPipelines }: IngestState): void {
    for (const id of this.compiled.keys()) if (texts.get(id) !== this.texts.get(id)) this.compiled.delete(id);
    this.texts = texts;
    this.scripts = scripts;
    this.ownPipelines = ownPipelines;
  }

  /** Throws if a stored script that the pipeline needs is gone. */
  findPipeline(id: string): Pipeline | undefined {
    const text = this.texts.get(id);
    if (text !== undefined && !this.compiled.has(id))
      this.compiled.set(id, parsePipeline(id, parseValue(text) as ValueMap, this));
    return this.compiled.get(id);
  }

  renderStats(): string {
    const pipelines = new Map(Array.from(this.texts.keys(), (id) => [id, this.statsOf(id)]));
    return stringifyJson({ total: renderCounts(this.total), pipelines });
  }

  private statsOf(id: string): JsonOutput {
    let pipeline;
    try {
      pipeline = this.findPipeline(id);
    } catch {
      // One that cannot be compiled has not run.
    }
    const processors = (pipeline?.steps ?? []).map(({ type, tag, condition, counts }) => ({
      [tag === undefined ? type : `${type}:${tag}`]: {
        type: condition ? 'conditional' : type,
        stats: renderCounts(counts),
      },
    }));
    return {
      ...renderCounts(pipeline?.counts ?? new Counts()),
      ingested_as_first_pipeline_in_bytes: pipeline?.bytes.ingested ?? 0,
      produced_as_first_pipeline_in_bytes: pipeline?.bytes.produced ?? 0,
      processors,
    };
  }
}
