import type { WriteTarget } from '../../backend/feature-host.ts';
import { perState, type NodeState } from '../../backend/node-state.ts';
import { illegalArgument } from '../../common/errors.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { Alias } from '../aliases/alias.ts';
import type { DataStream } from '../data-streams/data-stream.ts';
import { matchTemplates, settingsOf } from '../templates/match-templates.ts';
import { componentTemplatesOf, indexTemplatesOf, legacyTemplatesOf, type IndexContent } from '../templates/template.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import { writeMemberOf, type Described, type Names } from './names.ts';
import type { IndexMetadata } from '../../index/manifest.ts';
import { mentionsSemanticText, semanticFieldsOf } from '../../index/mapping/semantic-fields.ts';
import { parseJson } from '../../json/parse.ts';
import type { JsonObject } from '../../json/value.ts';
import type { IndexView } from '../protocol.ts';
import { overlayLegacyMapping, overlayMapping } from '../templates/overlay-mappings.ts';

/** The one index that a call about a document goes to, and the way there. */
export interface Target<Index> {
  readonly index: Index;
  readonly alias?: Alias;
  readonly stream?: DataStream;
}

/** Undefined if the name is free. */
export function findWriteTarget<Index extends Described>(name: string, names: Names<Index>): Target<Index> | undefined {
  const index = names.index(name);
  if (index) return { index };
  const stream = names.dataStreams.get(name);
  if (stream) return { index: names.index(stream.indices[stream.indices.length - 1]) as Index, stream };
  const members = names.aliases.get(name);
  if (!members) return undefined;
  const alias = writeMemberOf(members);
  if (alias) return { index: names.index(alias.index) as Index, alias };
  throw illegalArgument(
    `no write index is defined for alias [${name}]. The write index may be explicitly disabled using ` +
      'is_write_index=false or the alias points to multiple indices without one being designated as a write index',
  );
}

/** Where a write would go, with what the index has or would be given. */
export function foreseeWriteTarget(given: string, names: Names<IndexView>): WriteTarget {
  try {
    const name = resolveDateMath(given);
    const metadata = findWriteTarget(name, names)?.index.metadata;
    if (metadata) {
      const semanticMapping = hasSemanticText(metadata) ? mappingOf(metadata) : undefined;
      return { index: metadata.name, settings: metadata.settings, semanticMapping };
    }
    const { template, contents } = matchTemplates(name, names.state);
    const semanticMapping = contents.some(({ mappings }) => mentionsSemanticText(mappings))
      ? contents
          .map(({ mappings = '{}' }) => parseJson(mappings) as JsonObject)
          .reduce(template ? overlayMapping : overlayLegacyMapping)
      : undefined;
    return { index: name, settings: settingsOf(contents), semanticMapping };
  } catch {
    // The write itself will fail, and say why.
    return { index: given, settings: {} };
  }
}

export function namesPipeline(settings: Settings): boolean {
  return (
    readSetting(settings, 'index.default_pipeline') !== '_none' ||
    readSetting(settings, 'index.final_pipeline') !== '_none'
  );
}

const parsedMappings = new WeakMap<IndexMetadata, JsonObject>();

export function mappingOf(metadata: IndexMetadata): JsonObject {
  const mapping = parsedMappings.get(metadata) ?? (parseJson(metadata.mapping) as JsonObject);
  parsedMappings.set(metadata, mapping);
  return mapping;
}

export function hasSemanticText(metadata: IndexMetadata): boolean {
  return mentionsSemanticText(metadata.mapping) && semanticFieldsOf(mappingOf(metadata)).length > 0;
}

export const templatesNamePipelines = someTemplate(({ settings = {} }) => namesPipeline(settings));
export const templatesHaveSemanticText = someTemplate(({ mappings }) => mentionsSemanticText(mappings));

function someTemplate(test: (content: IndexContent) => boolean): (state: NodeState) => boolean {
  return perState((state) =>
    [legacyTemplatesOf, componentTemplatesOf, indexTemplatesOf].some((templatesOf) =>
      [...templatesOf(state).values()].some(({ content }) => test(content ?? {})),
    ),
  );
}
