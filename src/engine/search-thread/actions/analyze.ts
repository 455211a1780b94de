import { ApiError, illegalArgument } from '../../../common/errors.ts';
import { stringifyJson } from '../../../json/stringify.ts';
import { optionalJson } from '../../../request/bodies.ts';
import { parseAnalyzeRequest } from '../../../search/analyze/analyze-request.ts';
import { analyzeTexts } from '../../../search/analyze/analyze.ts';
import type { ReadAction } from './read-action.ts';

export const analyze: ReadAction = function* ({ params, body, indices, job }) {
  const index = params.string('index');
  params.finish();
  const json = optionalJson(body);
  if (json === undefined) throw new ApiError('parse_exception', 'request body or source parameter is required');
  if (index !== undefined && indices.length !== 1)
    throw illegalArgument(`[${index}] stands for [${indices.length}] indices, can't execute a single index op`);
  const request = parseAnalyzeRequest(json, index !== undefined);
  return { status: 200, body: stringifyJson(yield* analyzeTexts(request, indices.at(0)?.schema, job)) };
};
