import { matchesGlob } from '../../common/glob.ts';
import { indexNotFound } from '../../index/index-errors.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { createDataStream } from '../data-streams/backing-indices.ts';
import { checkClusterBlocks } from '../names/access.ts';
import { checkIndexName } from '../names/name-rules.ts';
import { composeIndex } from '../templates/compose.ts';
import { matchTemplates, type NamedTemplate } from '../templates/match-templates.ts';
import type { Catalog } from '../write-thread/catalog.ts';
import { addIndex } from './new-index.ts';

/** Within a turn of the catalog. Creates the index or data stream that is written to, unless another write has. */
export async function createAutomatically(catalog: Catalog, name: string, providedName: string): Promise<void> {
  if (catalog.names.has(name)) return;
  const { template } = matchTemplates(name, catalog.state.current);
  const objection = objectionTo(name, template, catalog.settings);
  if (objection !== undefined) throw indexNotFound(name, objection);
  checkClusterBlocks(catalog.settings, 'writeMetadata');
  checkIndexName(name);
  if (template?.timestampField !== undefined) await createDataStream(catalog, name);
  else await addIndex(catalog, { ...composeIndex(name, {}, catalog.state.current), providedName });
}

function objectionTo(name: string, template: NamedTemplate | undefined, settings: Settings): string | undefined {
  if (template?.allowsAutoCreation !== undefined)
    return template.allowsAutoCreation
      ? undefined
      : `composable template [${template.name}] forbids index auto creation`;
  const setting = 'action.auto_create_index';
  const rules = readSetting(settings, setting);
  if (typeof rules === 'boolean') return rules ? undefined : `[${setting}] is [false]`;
  const rule = rules.find(({ pattern }) => matchesGlob(pattern, name));
  if (!rule) return `[${setting}] ([${String(settings[setting])}]) doesn't match`;
  return rule.allows
    ? undefined
    : `[${setting}] contains [-${rule.pattern}] which forbids automatic creation of the index`;
}
