import type { Call, Reply } from '../../backend/backend.ts';
import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { matchesGlob } from '../../common/glob.ts';
import { RawJson, type JsonOutputObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { defaultSettings, renderSettings } from '../../settings/index-settings.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { EngineParts, MainAction } from '../actions/engine-parts.ts';
import { renderAliases } from '../aliases/alias.ts';
import { resolveIndices } from '../names/resolve.ts';
import type { IndexView } from '../protocol.ts';

/** Undefined leaves the index out. */
type Section = (view: IndexView) => JsonOutputObject | undefined;

export const getMapping: MainAction = (call, engine) => describe(call, engine, mappingsSection);

export const getSettings: MainAction = (call, engine) => describe(call, engine, settingsSection);

export const getIndex: MainAction = (call, engine) =>
  describe(call, engine, (params) => {
    const { names } = engine;
    const [mappings, settings] = [mappingsSection(params), settingsSection(params)];
    return (view) => ({
      aliases: renderAliases(names.aliasesOf(view)),
      ...mappings(view),
      settings: {},
      ...settings(view),
      data_stream: names.dataStreamOf(view)?.name,
    });
  });

/** As in OpenSearch, a pattern that matches nothing is no fault unless `allow_no_indices` is false. */
export const indexExists: MainAction = (call, { names }) => {
  const params = new Params(call.params, call.url);
  params.accept('local', 'flat_settings', 'include_defaults', 'include_type_name', ...CLUSTER_TIMEOUTS);
  resolveIndices(params, names);
  params.finish();
  return { status: 200, body: '' };
};

function mappingsSection(params: Params): Section {
  const isTyped = params.boolean('include_type_name');
  return ({ metadata }) => {
    const mappings = new RawJson(metadata.mapping);
    return { mappings: isTyped && metadata.mapping !== '{}' ? { _doc: mappings } : mappings };
  };
}

function settingsSection(params: Params): Section {
  const flat = params.boolean('flat_settings') ?? false;
  const withDefaults = params.boolean('include_defaults') ?? false;
  const isForPeople = params.boolean('human');
  const patterns = params.list('name') ?? ['*'];
  const isWanted = (name: string): boolean => patterns.some((each) => each === '_all' || matchesGlob(each, name));
  return ({ metadata: { settings } }) => {
    const all = [isForPeople ? spelledOut(settings) : settings, withDefaults ? defaultSettings(settings, 'index') : {}];
    const wanted = all.map((each) => Object.entries(each).filter(([name]) => isWanted(name)));
    if (wanted.flat().length === 0) return undefined;
    const [set, defaults] = wanted.map((entries) => renderSettings(Object.fromEntries(entries), { flat }));
    return { settings: set, defaults: withDefaults ? defaults : undefined };
  };
}

function spelledOut(settings: Settings): Settings {
  const created = new Date(readSetting(settings, 'index.creation_date') ?? NaN);
  if (Number.isNaN(created.getTime())) return settings;
  const version = settings['index.version.created'];
  return { ...settings, 'index.creation_date_string': created.toISOString(), 'index.version.created_string': version };
}

function describe(call: Call, { names }: EngineParts, sectionFor: (params: Params) => Section): Reply {
  const params = new Params(call.params, call.url);
  const section = sectionFor(params);
  params.accept('local', ...CLUSTER_TIMEOUTS);
  const found = resolveIndices(params, names, { access: 'readMetadata' });
  params.finish();
  const sections = found.map((view) => [view.metadata.name, section(view)] as const);
  return jsonReply(new Map(sections.flatMap(([name, shown]) => (shown ? [[name, shown] as const] : []))));
}
