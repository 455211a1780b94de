import type { NodeState } from '../../backend/node-state.ts';
import { compareText } from '../../common/bytes.ts';
import { matchesGlob } from '../../common/glob.ts';
import type { Settings } from '../../settings/settings.ts';
import {
  componentTemplatesOf,
  indexTemplatesOf,
  legacyTemplatesOf,
  type ComponentTemplate,
  type IndexContent,
  type IndexTemplate,
} from './template.ts';

export interface NamedTemplate extends IndexTemplate {
  readonly name: string;
}

export interface TemplateMatch {
  /** If there is one, no legacy template applies. */
  readonly template: NamedTemplate | undefined;
  /** Weakest first. */
  readonly contents: readonly IndexContent[];
}

/** The templates for a new index. One that is asked to be hidden escapes those that match every name. */
export function matchTemplates(name: string, state: NodeState, isHidden?: boolean): TemplateMatch {
  const template = findIndexTemplate(name, indexTemplatesOf(state), isHidden);
  if (template) return { template, contents: contentsOf(template, componentTemplatesOf(state)) };
  const legacyContents = (skipsGlobal: boolean | undefined): IndexContent[] =>
    [...legacyTemplatesOf(state)]
      .filter(([, { patterns }]) => matches(patterns, name, skipsGlobal))
      .sort(([a, first], [b, second]) => first.order - second.order || compareText(a, b))
      .map(([, { content }]) => content);
  const contents = legacyContents(isHidden);
  const isMadeHidden = isHidden === undefined && settingsOf(contents)['index.hidden'] === 'true';
  return { template, contents: isMadeHidden ? legacyContents(true) : contents };
}

export function findIndexTemplate(
  name: string,
  templates: ReadonlyMap<string, IndexTemplate>,
  isHidden?: boolean,
): NamedTemplate | undefined {
  let best: NamedTemplate | undefined;
  for (const [templateName, template] of templates) {
    if (!matches(template.patterns, name, isHidden)) continue;
    if (!best || (template.priority ?? 0) > (best.priority ?? 0)) best = { ...template, name: templateName };
  }
  return best;
}

export function contentsOf(
  { composedOf = [], content }: IndexTemplate,
  components: ReadonlyMap<string, ComponentTemplate>,
): IndexContent[] {
  return [...composedOf.map((name) => components.get(name)?.content), content].filter((each) => each !== undefined);
}

export function settingsOf(contents: readonly IndexContent[]): Settings {
  return contents.reduce<Settings>((merged, { settings }) => ({ ...merged, ...settings }), {});
}

function matches(patterns: readonly string[], name: string, skipsGlobal: boolean | undefined): boolean {
  return !(skipsGlobal && patterns.includes('*')) && patterns.some((pattern) => matchesGlob(pattern, name));
}
