import { ApiError, illegalArgument } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import type { JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { parseNewMapping } from '../index-life/index-content.ts';
import { ACKNOWLEDGED, metadataChange, requiredObjectBody } from '../write-thread/administration.ts';
import { checkComposition } from './check-index-template.ts';
import { checkTemplate, readComponent, readPutParams, templateDeletion } from './template-requests.ts';
import { componentTemplatesOf, indexTemplatesOf } from './template.ts';

/** A component may need what another defines, such as an analyzer, so only with those is it checked in full. */
export const putComponentTemplate = metadataChange(async (call) => {
  const { params, catalog } = call;
  const state = catalog.state.current;
  const name = params.required('name');
  const mustBeNew = readPutParams(params);
  const members = new Members(requiredObjectBody(call), 'component_template', 'x_content_parse_exception');
  const { content, ...rest } = readComponent(members);
  members.finish();
  if (!content) throw illegalArgument('Required [template]');
  if (mustBeNew && state.componentTemplates.has(name))
    throw illegalArgument(`component template [${name}] already exists`);
  await checkTemplate(name, [], content, catalog);
  parseNewMapping(parseJson(content.mappings ?? '{}') as JsonObject);

  const template = { content, ...rest };
  const components = new Map(componentTemplatesOf(state)).set(name, template);
  for (const [user, indexTemplate] of indexTemplatesOf(state)) {
    try {
      if (indexTemplate.composedOf?.includes(name)) checkComposition(user, indexTemplate, components);
    } catch (error) {
      const reason = `updating component template [${name}] results in invalid composable template [${user}] after templates are merged`;
      throw new ApiError('illegal_argument_exception', reason, { cause: ApiError.from(error) });
    }
  }
  await catalog.changeState((draft) => draft.componentTemplates.set(name, JSON.stringify(template)));
  return ACKNOWLEDGED;
});

export const deleteComponentTemplate = templateDeletion('componentTemplates', (names, { state }) => {
  const users = [...indexTemplatesOf(state.current)].filter(([, { composedOf, optionalComponents }]) =>
    names.some((name) => composedOf?.includes(name) && !optionalComponents?.includes(name)),
  );
  if (users.length === 0) return;
  throw illegalArgument(
    `component templates [${names.join(', ')}] cannot be removed as they are still in use by index templates ` +
      `[${users.map(([name]) => name).join(', ')}]`,
  );
});
