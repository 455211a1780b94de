import { illegalArgument } from '../../common/errors.ts';
import { entriesIn, type Json, type RawJson } from '../../json/value.ts';
import { imageFrom, vectorJson } from '../../models/inputs.ts';
import type { Input } from '../../models/model.ts';
import type { Models } from '../../models/models.ts';
import { Members } from '../../request/members.ts';
import type { CallEmbeddings } from '../semantic-parts.ts';

const MOST_PER_SEARCH = 64;
/** The member that has each builder's input. */
const BUILDERS = new Map([
  ['text_embedding', 'model_text'],
  ['image_embedding', 'model_image'],
]);

/** The vectors that one search asks for. */
export class QueryVectors {
  private count = 0;

  constructor(
    private readonly models: Models,
    private readonly embeddings: CallEmbeddings,
  ) {}

  ofText(modelId: string, text: string): Promise<RawJson> {
    return this.embed(modelId, text);
  }

  /** For a `query_vector_builder`. `usualModel` is that of the field, if it has one. */
  build(json: Json, usualModel: string | undefined): Promise<RawJson> {
    const [[kind, body] = ['', null], second] = entriesIn(json);
    const inputName = BUILDERS.get(kind);
    if (second || inputName === undefined)
      throw illegalArgument(`[query_vector_builder] must have one of [${[...BUILDERS.keys()].join(', ')}]`);
    const members = new Members(body, kind, 'x_content_parse_exception');
    const [modelId, input] = [members.string('model_id') ?? usualModel, members.string(inputName)];
    members.finish();
    if (modelId === undefined || input === undefined) throw members.error(`needs a [model_id] and a [${inputName}]`);
    return this.embed(modelId, kind === 'image_embedding' ? imageFrom(input) : input);
  }

  private async embed(modelId: string, input: Input): Promise<RawJson> {
    if (++this.count > MOST_PER_SEARCH)
      throw illegalArgument(`a search may have at most [${MOST_PER_SEARCH}] texts and images embedded`);
    return vectorJson((await this.embeddings.embed(this.models.find(modelId), input, 'query')).vector);
  }
}
