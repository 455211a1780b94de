import { illegalArgument, validationFailed } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import { isTypedCall } from '../index-life/index-content.ts';
import { ACKNOWLEDGED, metadataChange, requiredObjectBody } from '../write-thread/administration.ts';
import { compose, withoutSort } from './compose.ts';
import { checkTemplate, readNames, readPutParams, readTemplateContent, templateDeletion } from './template-requests.ts';
import type { LegacyTemplate } from './template.ts';

export const putLegacyTemplate = metadataChange(async (call) => {
  const { params, catalog } = call;
  const name = params.required('name');
  const inUrl = { patterns: params.list('index_patterns') ?? params.list('template'), order: params.integer('order') };
  const isTyped = isTypedCall(params);
  const mustBeNew = readPutParams(params);
  const members = new Members(requiredObjectBody(call), 'template', 'parse_exception');
  const oldSpelling = readNames(members, 'template');
  const template: LegacyTemplate = {
    patterns: readNames(members, 'index_patterns') ?? oldSpelling ?? inUrl.patterns ?? [],
    order: members.integer('order') ?? inUrl.order ?? 0,
    version: members.integer('version'),
    content: readTemplateContent(members, isTyped),
  };
  members.finish();
  if (template.patterns.length === 0) throw validationFailed('index patterns are missing');
  await checkTemplate(name, template.patterns, template.content, catalog);
  compose(name, [withoutSort(template.content)]);
  if (mustBeNew && catalog.state.current.legacyTemplates.has(name))
    throw illegalArgument(`index_template [${name}] already exists`);
  await catalog.changeState((draft) => draft.legacyTemplates.set(name, JSON.stringify(template)));
  return ACKNOWLEDGED;
});

export const deleteLegacyTemplate = templateDeletion('legacyTemplates');
