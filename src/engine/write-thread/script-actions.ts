import { ApiError, validationFailed } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { requiredBody } from '../../request/bodies.ts';
import { checkStoredScript, parseStoredScript } from '../../script/stored-scripts.ts';
import { checkClusterBlocks } from '../names/access.ts';
import { ACKNOWLEDGED, finishParams } from './administration.ts';
import type { WriteAction } from './write-action.ts';

export const putScript: WriteAction = function* ({ params, body, catalog }) {
  const [id, context] = [params.required('id'), params.string('context')];
  finishParams(params);
  checkClusterBlocks(catalog.settings, 'writeMetadata');
  const script = parseStoredScript(id, requiredBody(body));
  if (id.includes('#')) throw validationFailed("id cannot contain '#' for stored script");
  checkStoredScript(id, script, context);
  yield catalog.state.change(({ scripts }) => scripts.set(id, stringifyJson({ ...script })));
  return ACKNOWLEDGED;
};

export const deleteScript: WriteAction = function* ({ params, catalog }) {
  const id = params.required('id');
  finishParams(params);
  checkClusterBlocks(catalog.settings, 'writeMetadata');
  yield catalog.state.change(({ scripts }) => {
    if (!scripts.delete(id))
      throw new ApiError('resource_not_found_exception', `stored script [${id}] does not exist and cannot be deleted`);
  });
  return ACKNOWLEDGED;
};
