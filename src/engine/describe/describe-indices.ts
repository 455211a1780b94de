import type { Call, Reply } from '../../backend/backend.ts';
import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { RawJson, type JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { defaultSettings, renderSettings } from '../../settings/index-settings.ts';
import type { EngineParts, MainAction } from '../actions/engine-parts.ts';
import { resolveIndices } from '../index-names.ts';
import type { IndexView } from '../protocol.ts';

type Section = (view: IndexView) => JsonOutputObject;

const mappings: Section = ({ metadata }) => ({ mappings: new RawJson(metadata.mapping) });

function settingsSection(params: Params): Section {
  const flat = params.boolean('flat_settings') ?? false;
  const withDefaults = params.boolean('include_defaults') ?? false;
  return ({ metadata: { settings } }) => ({
    settings: renderSettings(settings, { flat }),
    defaults: withDefaults ? renderSettings(defaultSettings(settings, 'index'), { flat }) : undefined,
  });
}

export const getMapping: MainAction = (call, engine) => describe(call, engine, () => mappings);

export const getSettings: MainAction = (call, engine) => describe(call, engine, settingsSection);

export const getIndex: MainAction = (call, engine) =>
  describe(call, engine, (params) => {
    const settings = settingsSection(params);
    return (view) => ({ aliases: {}, ...mappings(view), ...settings(view) });
  });

export const indexExists: MainAction = (call, { views }) => {
  const params = new Params(call.params, call.url);
  params.accept('local', 'flat_settings', 'include_defaults', ...CLUSTER_TIMEOUTS);
  const found = resolveIndices(params, views.current);
  params.finish();
  return { status: found.length > 0 ? 200 : 404, body: '' };
};

function describe(call: Call, { views }: EngineParts, sectionFor: (params: Params) => Section): Reply {
  const params = new Params(call.params, call.url);
  const section = sectionFor(params);
  params.accept('local', ...CLUSTER_TIMEOUTS);
  const found = resolveIndices(params, views.current);
  params.finish();
  return jsonReply(new Map(found.map((view) => [view.metadata.name, section(view)])));
}
