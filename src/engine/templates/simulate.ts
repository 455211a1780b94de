import type { NodeState } from '../../backend/node-state.ts';
import { jsonReply } from '../../backend/replies.ts';
import { illegalArgument, validationFailed } from '../../common/errors.ts';
import { renderMapping } from '../../index/mapping/tree.ts';
import { stringifyJson } from '../../json/stringify.ts';
import type { ThreadReply } from '../protocol.ts';
import { inTurn, objectBody } from '../write-thread/administration.ts';
import type { WriteCall } from '../write-thread/write-action.ts';
import { checkIndexTemplate, overlapping } from './check-index-template.ts';
import { compose, withoutSort } from './compose.ts';
import { parseIndexTemplate } from './index-template-actions.ts';
import { contentsOf, findIndexTemplate, settingsOf, type NamedTemplate } from './match-templates.ts';
import { renderContent } from './render-templates.ts';
import { readPutParams } from './template-requests.ts';
import { componentTemplatesOf, indexTemplatesOf, legacyTemplatesOf, type IndexTemplate } from './template.ts';

/** Stands for a template that is sent without a name, and for the index that is not named either. */
const SIMULATED = 'simulated_template';

/** What a stored template, or the one in the body, would give to an index. */
export const simulateTemplate = inTurn(async (call) => {
  const givenName = call.params.string('name');
  const name = givenName ?? SIMULATED;
  const templates = await templatesWithBody(call, name);
  const template = templates.get(name);
  if (template) return describe(SIMULATED, { ...template, name }, templates, call.catalog.state.current);
  if (givenName !== undefined) throw illegalArgument(`unable to simulate template [${name}] that does not exist`);
  throw validationFailed('either index name or index template body must be specified for simulation');
});

/** What an index of some name would get, with the template in the body if there is one. */
export const simulateIndex = inTurn(async (call) => {
  const index = call.params.required('name');
  const templates = await templatesWithBody(call, SIMULATED);
  const template = findIndexTemplate(index, templates);
  return template ? describe(index, template, templates, call.catalog.state.current) : jsonReply({});
});

async function templatesWithBody(call: WriteCall, name: string): Promise<ReadonlyMap<string, IndexTemplate>> {
  const stored = indexTemplatesOf(call.catalog.state.current);
  const mustBeNew = readPutParams(call.params);
  const json = objectBody(call);
  if (!json || Object.keys(json).length === 0) return stored;
  const template = parseIndexTemplate(json);
  if (mustBeNew && stored.has(name)) throw illegalArgument(`index template [${name}] already exists`);
  await checkIndexTemplate(name, template, call.catalog);
  return new Map(stored).set(name, template);
}

function describe(
  index: string,
  template: NamedTemplate,
  templates: ReadonlyMap<string, IndexTemplate>,
  state: NodeState,
): ThreadReply {
  const contents = contentsOf(template, componentTemplatesOf(state));
  const { schema, aliases } = compose(index, contents.map(withoutSort));
  const mappings = stringifyJson(renderMapping(schema.mapping));
  const content = { settings: settingsOf(contents), mappings: mappings === '{}' ? undefined : mappings, aliases };
  const others = [
    ...overlapping(template.patterns, legacyTemplatesOf(state)),
    ...overlapping(template.patterns, templates).filter(([name]) => name !== template.name),
  ];
  return jsonReply({
    template: renderContent(content, false),
    overlapping: others.map(([name, { patterns }]) => ({ name, index_patterns: patterns })),
  });
}
