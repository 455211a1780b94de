import { illegalArgument, unsupported } from '../common/errors.ts';
import { entriesIn, type Json } from '../json/value.ts';
import { Members } from './members.ts';

/** What `_infer` and the `inference` processor may be told in `inference_config`. */
export interface InferenceConfig {
  readonly resultsField: string;
  /** If not, a text that is too long for the model is an error. */
  readonly truncates: boolean;
}

export function parseInferenceConfig(json: Json | undefined): InferenceConfig {
  const outer = new Members(json ?? {}, 'inference_config');
  const members = new Members(outer.object('text_embedding') ?? {}, 'text_embedding');
  const [otherTask] = outer.remaining();
  if (otherTask !== undefined) throw unsupported(`the task [${otherTask}] in [inference_config]`);
  const resultsField = members.string('results_field') ?? 'predicted_value';
  const modes = entriesIn(members.object('tokenization')).map(([kind, options]) => {
    const tokenization = new Members(options, kind);
    const mode = tokenization.choice('truncate', ['first', 'none']);
    tokenization.finish(['span']);
    return mode;
  });
  members.finish();
  return { resultsField, truncates: !modes.includes('none') };
}

export function checkTruncation(isTruncated: boolean, { truncates }: InferenceConfig, modelId: string): void {
  if (isTruncated && !truncates)
    throw illegalArgument(`the text is too long for the model [${modelId}], and [truncate] is [none]`);
}
