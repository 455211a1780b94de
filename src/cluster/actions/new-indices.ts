import type { Call } from '../../backend/backend.ts';
import { matchesGlob } from '../../common/glob.ts';
import { entriesIn, member, type Json } from '../../json/value.ts';
import type { SettingChanges } from '../../settings/flatten.ts';
import { changesIn, choosesSimilarity, ELASTIC_SCORES } from '../dialects/index-settings.ts';
import type { GatewayParts } from '../gateway-parts.ts';
import type { RemoteIndex } from '../remote-indices.ts';

/** What the cluster's templates would give a new index. */
export async function templateOf(
  name: string,
  call: Call | undefined,
  { upstream }: Pick<GatewayParts, 'upstream'>,
): Promise<{ settings: SettingChanges; mapping: Json | undefined }> {
  const options = { call, isRepeatable: true };
  const simulated = await upstream.ask(
    `POST /_index_template/_simulate_index/${encodeURIComponent(name)}`,
    undefined,
    options,
  );
  const composed = member(simulated.json, 'template');
  if (composed !== undefined)
    return { settings: changesIn(member(composed, 'settings')), mapping: member(composed, 'mappings') };
  const legacy = await upstream.ask(
    'GET /_template?filter_path=*.order,*.index_patterns,*.settings,*.mappings.properties',
    undefined,
    options,
  );
  const matches = (template: Json): boolean =>
    [member(template, 'index_patterns')].flat().some((each) => typeof each === 'string' && matchesGlob(each, name));
  const templates = entriesIn(legacy.json)
    .map(([, template]) => template)
    .filter(matches);
  templates.sort((a, b) => Number(member(a, 'order')) - Number(member(b, 'order')));
  const properties = templates.flatMap((template) => entriesIn(member(template, 'mappings', 'properties')));
  return {
    settings: new Map(templates.flatMap((template) => [...changesIn(member(template, 'settings'))])),
    mapping: { properties: Object.fromEntries(properties) },
  };
}

/**
 * The index that a write goes to. One that the cluster would create is created here first, so that it scores as the
 * built-in engine does and its template's vectors are known. Whatever goes wrong with that, the write then reports.
 */
export async function writeTargetOf(
  name: string,
  mayCreate: boolean,
  call: Call,
  gateway: GatewayParts,
): Promise<RemoteIndex | undefined> {
  const { indices, upstream } = gateway;
  if (/[*,]|^$|^_/.test(name)) return undefined;
  const found = await indices.find(name, call);
  if (found?.length !== 0 || !mayCreate) return found?.at(-1);
  await indices.remembered(`create ${name}`, async () => {
    const rules = await upstream.ask(
      'GET /_cluster/settings?include_defaults&filter_path=*.action.auto_create_index',
      undefined,
      { call },
    );
    if (entriesIn(rules.json).some(([, part]) => member(part, 'action', 'auto_create_index') !== 'true')) return;
    const inherited = (await templateOf(name, call, gateway)).settings;
    // A pipeline may send the documents elsewhere.
    if (inherited.has('index.default_pipeline') && call.params.pipeline !== '_none') return;
    await upstream.ask(
      `PUT /${encodeURIComponent(name)}`,
      { settings: choosesSimilarity(inherited) ? {} : ELASTIC_SCORES },
      { call },
    );
  });
  return (await indices.find(name, call))?.at(-1);
}
