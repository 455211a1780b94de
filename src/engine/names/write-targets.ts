import { perState } from '../../backend/node-state.ts';
import { illegalArgument } from '../../common/errors.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import type { Alias } from '../aliases/alias.ts';
import type { DataStream } from '../data-streams/data-stream.ts';
import { matchTemplates, settingsOf } from '../templates/match-templates.ts';
import { componentTemplatesOf, indexTemplatesOf, legacyTemplatesOf } from '../templates/template.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import { writeMemberOf, type Described, type Names } from './names.ts';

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

/** Where a write would go, with the settings that the index has or would be given. */
export function foreseeWriteTarget(given: string, names: Names): { index: string; settings: Settings } {
  try {
    const name = resolveDateMath(given);
    const metadata = findWriteTarget(name, names)?.index.metadata;
    if (metadata) return { index: metadata.name, settings: metadata.settings };
    return { index: name, settings: settingsOf(matchTemplates(name, names.state).contents) };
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

export const templatesNamePipelines = perState((state) =>
  [legacyTemplatesOf, componentTemplatesOf, indexTemplatesOf].some((templatesOf) =>
    [...templatesOf(state).values()].some(({ content }) => namesPipeline(content?.settings ?? {})),
  ),
);
