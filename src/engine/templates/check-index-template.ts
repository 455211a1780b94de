import { ApiError, illegalArgument } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import type { Names } from '../names/names.ts';
import type { Catalog } from '../write-thread/catalog.ts';
import { compose, composeBackingIndex, withoutSort } from './compose.ts';
import { contentsOf, findIndexTemplate, settingsOf } from './match-templates.ts';
import { checkTemplate, invalidTemplate } from './template-requests.ts';
import { componentTemplatesOf, indexTemplatesOf, type ComponentTemplate, type IndexTemplate } from './template.ts';

/** Checks a template against the components, the other templates and the data streams that there are. */
export async function checkIndexTemplate(name: string, template: IndexTemplate, catalog: Catalog): Promise<void> {
  const { names } = catalog;
  const { patterns, composedOf = [], optionalComponents = [], priority = 0 } = template;
  const components = componentTemplatesOf(names.state);
  await checkTemplate(name, patterns, template.content, catalog);
  const missing = composedOf.filter((each) => !components.has(each) && !optionalComponents.includes(each));
  if (missing.length > 0)
    throw invalidTemplate(
      name,
      `index template [${name}] specifies component templates [${missing.join(', ')}] that do not exist`,
    );

  const rivals = overlapping(patterns, indexTemplatesOf(names.state)).filter(
    ([other, { priority: its = 0 }]) => other !== name && its === priority,
  );
  if (rivals.length > 0) {
    const theirs = rivals.map(([other, { patterns: its }]) => `${other} => [${its.join(', ')}]`);
    throw illegalArgument(
      `index template [${name}] has index patterns [${patterns.join(', ')}] matching patterns from existing templates ` +
        `[${rivals.map(([other]) => other).join()}] with patterns (${theirs.join()}) that have the same priority ` +
        `[${priority}], multiple index templates may not match during index creation, please use a different priority`,
    );
  }
  const orphans = streamsWithoutTemplate(new Map(indexTemplatesOf(names.state)).set(name, template), names);
  if (orphans.length > 0)
    throw illegalArgument(
      `composable template [${name}] with index patterns [${patterns.join(', ')}], priority [${template.priority ?? null}] ` +
        (template.timestampField === undefined ? 'and no data stream configuration ' : '') +
        `would cause data streams [${orphans.join(', ')}] to no longer match a data stream template`,
    );
  checkComposition(name, template, components);
}

export function checkComposition(
  name: string,
  template: IndexTemplate,
  components: ReadonlyMap<string, ComponentTemplate>,
): void {
  const { patterns, composedOf = [], timestampField } = template;
  const contents = contentsOf(template, components).map(withoutSort);
  if (patterns.includes('*') && settingsOf(contents)['index.hidden'] !== undefined)
    throw invalidTemplate(name, 'global composable templates may not specify the setting index.hidden');
  try {
    if (timestampField === undefined) compose(name, contents);
    else composeBackingIndex(name, contents, timestampField);
  } catch (error) {
    const parts = composedOf.length > 0 ? `with component templates [${composedOf.join(', ')}] ` : '';
    const cause = ApiError.from(error);
    const reason = `composable template [${name}] template after composition ${parts}is invalid: ${cause.message}`;
    throw new ApiError('illegal_argument_exception', reason, { cause });
  }
}

/** The data streams that could not roll over if these were the templates. */
export function streamsWithoutTemplate(templates: ReadonlyMap<string, IndexTemplate>, names: Names): string[] {
  return [...names.dataStreams.keys()].filter(
    (name) => findIndexTemplate(name, templates)?.timestampField === undefined,
  );
}

/** The templates that match some name which one of the patterns matches too. */
export function overlapping<Template extends { readonly patterns: readonly string[] }>(
  patterns: readonly string[],
  templates: ReadonlyMap<string, Template>,
): [string, Template][] {
  return [...templates].filter(([, other]) => other.patterns.some((a) => patterns.some((b) => globsOverlap(a, b))));
}

/** If both have a star, the stars can take in all but the other's start and end. */
function globsOverlap(a: string, b: string): boolean {
  if (!a.includes('*') || !b.includes('*')) return matchesGlob(a, b) || matchesGlob(b, a);
  const [startA, startB] = [a, b].map((glob) => glob.slice(0, glob.indexOf('*')));
  const [endA, endB] = [a, b].map((glob) => glob.slice(glob.lastIndexOf('*') + 1));
  return (startA.startsWith(startB) || startB.startsWith(startA)) && (endA.endsWith(endB) || endB.endsWith(endA));
}
