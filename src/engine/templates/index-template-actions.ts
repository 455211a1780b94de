import { illegalArgument, unsupported, validationFailed } from '../../common/errors.ts';
import type { JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { ACKNOWLEDGED, metadataChange, requiredObjectBody } from '../write-thread/administration.ts';
import { checkIndexTemplate, streamsWithoutTemplate } from './check-index-template.ts';
import { readComponent, readLong, readNames, readPutParams, templateDeletion } from './template-requests.ts';
import { DEFAULT_TIMESTAMP_FIELD, indexTemplatesOf, type IndexTemplate } from './template.ts';

export const putIndexTemplate = metadataChange(async (call) => {
  const { params, catalog } = call;
  const name = params.required('name');
  const mustBeNew = readPutParams(params);
  const template = parseIndexTemplate(requiredObjectBody(call));
  if (mustBeNew && catalog.state.current.indexTemplates.has(name))
    throw illegalArgument(`index template [${name}] already exists`);
  await checkIndexTemplate(name, template, catalog);
  await catalog.changeState((draft) => draft.indexTemplates.set(name, JSON.stringify(template)));
  return ACKNOWLEDGED;
});

export const deleteIndexTemplate = templateDeletion('indexTemplates', (deleted, { names }) => {
  const left = [...indexTemplatesOf(names.state)].filter(([name]) => !deleted.includes(name));
  const orphans = streamsWithoutTemplate(new Map(left), names);
  if (orphans.length === 0) return;
  throw illegalArgument(
    `unable to remove composable templates [${deleted.join(', ')}] as they are in use by a data streams [${orphans.join(', ')}]`,
  );
});

export function parseIndexTemplate(json: JsonObject): IndexTemplate {
  const members = new Members(json, 'index_template', 'x_content_parse_exception');
  const patterns = readNames(members, 'index_patterns');
  const dataStream = members.object('data_stream');
  const template = {
    ...readComponent(members),
    composedOf: readNames(members, 'composed_of'),
    priority: readLong(members, 'priority'),
    timestampField: dataStream && parseTimestampField(dataStream),
    allowsAutoCreation: members.boolean('allow_auto_create'),
    optionalComponents: readNames(members, 'ignore_missing_component_templates'),
  };
  members.finish(['context']);
  const { priority = 0 } = template;
  if (!patterns) throw illegalArgument('Required [index_patterns]');
  if (patterns.length === 0) throw validationFailed('index patterns are missing');
  if (priority < 0) throw validationFailed('index template priority must be >= 0');
  return { ...template, patterns };
}

function parseTimestampField(json: JsonObject): string {
  const members = new Members(json, 'data_stream', 'x_content_parse_exception');
  const field = new Members(members.object('timestamp_field') ?? {}, 'timestamp_field', 'x_content_parse_exception');
  const name = field.string('name') ?? DEFAULT_TIMESTAMP_FIELD;
  for (const flag of ['hidden', 'allow_custom_routing'])
    if (members.boolean(flag)) throw unsupported(`[data_stream.${flag}]`);
  field.finish();
  members.finish();
  return name;
}
