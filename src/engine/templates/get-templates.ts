import type { Call } from '../../backend/backend.ts';
import { isElasticClient } from '../../backend/elastic-clients.ts';
import type { NodeState } from '../../backend/node-state.ts';
import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { compareText } from '../../common/bytes.ts';
import { ApiError } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import type { JsonOutput } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import type { MainAction } from '../actions/engine-parts.ts';
import { renderComponentTemplate, renderIndexTemplate, renderLegacyTemplate } from './render-templates.ts';
import { componentTemplatesOf, indexTemplatesOf, legacyTemplatesOf } from './template.ts';

interface Found<Template> {
  readonly expression: string | undefined;
  readonly templates: [string, Template][];
  readonly flat: boolean;
  readonly status: number;
}

export const getLegacyTemplates: MainAction = (call, { state }) => {
  const params = new Params(call.params, call.url);
  const isTyped = params.boolean('include_type_name');
  const { templates, flat, status } = find(params, legacyTemplatesOf(state));
  const rendered = templates.map(([name, template]) => {
    const { mappings, ...rest } = renderLegacyTemplate(template, flat);
    return [name, { ...rest, mappings: isTyped && template.content.mappings ? { _doc: mappings } : mappings }] as const;
  });
  return jsonReply(new Map(rendered), status);
};

export const getComponentTemplates = listing('component', componentTemplatesOf, renderComponentTemplate);

export const getIndexTemplates = listing('index', indexTemplatesOf, (template, flat, call) =>
  renderIndexTemplate(isElasticClient(call) ? { composedOf: [], ...template } : template, flat),
);

function listing<Template>(
  kind: string,
  templatesOf: (state: NodeState) => ReadonlyMap<string, Template>,
  render: (template: Template, flat: boolean, call: Call) => JsonOutput,
): MainAction {
  return (call, { state }) => {
    const { expression, templates, flat, status } = find(new Params(call.params, call.url), templatesOf(state));
    if (status === 404 && !expression?.includes('*'))
      throw new ApiError('resource_not_found_exception', `${kind} template matching [${expression}] not found`);
    const list = templates.map(([name, template]) => ({ name, [`${kind}_template`]: render(template, flat, call) }));
    return jsonReply({ [`${kind}_templates`]: list }, status);
  };
}

function find<Template>(params: Params, all: ReadonlyMap<string, Template>): Found<Template> {
  const expression = params.string('name');
  const flat = params.boolean('flat_settings') ?? false;
  params.accept('local', ...CLUSTER_TIMEOUTS);
  params.finish();
  const patterns = expression?.split(',') ?? ['*'];
  const templates = [...all]
    .filter(([name]) => patterns.some((pattern) => matchesGlob(pattern, name)))
    .sort(([a], [b]) => compareText(a, b));
  return { expression, templates, flat, status: templates.length > 0 || expression === undefined ? 200 : 404 };
}
