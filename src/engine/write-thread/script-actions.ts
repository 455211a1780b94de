import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { ApiError, validationFailed } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { requiredBody } from '../../request/bodies.ts';
import { checkStoredScript, parseStoredScript } from '../../script/stored-scripts.ts';
import type { WriteAction } from './write-action.ts';

const ACKNOWLEDGED = { acknowledged: true };

export const putScript: WriteAction = function* ({ params, body, catalog }) {
  const [id, context] = [params.required('id'), params.string('context')];
  params.accept(...CLUSTER_TIMEOUTS);
  params.finish();
  const script = parseStoredScript(id, requiredBody(body));
  if (id.includes('#')) throw validationFailed("id cannot contain '#' for stored script");
  checkStoredScript(id, script, context);
  yield catalog.state.change(({ scripts }) => scripts.set(id, stringifyJson({ ...script })));
  return jsonReply(ACKNOWLEDGED);
};

export const deleteScript: WriteAction = function* ({ params, catalog }) {
  const id = params.required('id');
  params.accept(...CLUSTER_TIMEOUTS);
  params.finish();
  yield catalog.state.change(({ scripts }) => {
    if (!scripts.delete(id))
      throw new ApiError('resource_not_found_exception', `stored script [${id}] does not exist and cannot be deleted`);
  });
  return jsonReply(ACKNOWLEDGED);
};
