import { boundedCache } from '../../common/bounded-cache.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { ANALYSIS_PREFIX } from '../../settings/index-settings.ts';
import type { Settings } from '../../settings/settings.ts';
import { ANALYZER_TYPES } from './analyzer-types.ts';
import { Analyzer, keywordTokenizer, type Steps } from './analyzer.ts';
import { assemble, assembleNormalizer, type Parts } from './assembly.ts';
import { CHAR_FILTER_TYPES } from './char-filters/char-filter-types.ts';
import { Component, create, type Kind } from './component.ts';
import { FILTER_TYPES } from './filters/filter-types.ts';
import { LOWERCASE } from './filters/letter-case.ts';
import { LACKING } from './lacking.ts';
import { TOKENIZER_TYPES } from './tokenizers/tokenizer-types.ts';

const KINDS: readonly Kind[] = ['char_filter', 'tokenizer', 'filter', 'analyzer', 'normalizer'];
const TYPES = { tokenizer: TOKENIZER_TYPES, filter: FILTER_TYPES, char_filter: CHAR_FILTER_TYPES };
const LIMITS = ['index.max_ngram_diff', 'index.max_shingle_diff'];

const bySettings = new WeakMap<Settings, Analysis>();
const bySpelling = boundedCache(64, (spelling) => new Analysis(Object.fromEntries(JSON.parse(spelling) as [])));

/** The analyzers of an index. Indices that define the same ones share them, as do the versions of a mapping. */
export function analysisOf(settings: Settings): Analysis {
  let analysis = bySettings.get(settings);
  if (!analysis) {
    const own = Object.entries(settings).filter(([name]) => name.startsWith(ANALYSIS_PREFIX) || LIMITS.includes(name));
    bySettings.set(settings, (analysis = bySpelling(JSON.stringify(own))));
  }
  return analysis;
}

/** Throws unless all that an index's settings define can be built, whether or not a field uses it. */
export function checkAnalysis(settings: Settings): void {
  analysisOf(settings).check();
}

export class Analysis {
  /** By kind and name, as in `filter.my_stop`. */
  private readonly definitions = new Map<string, Map<string, Settings[string]>>();
  private readonly built = new Map<string, Analyzer>();
  private isChecked = false;

  constructor(private readonly settings: Settings) {
    for (const [setting, value] of Object.entries(settings)) {
      if (!setting.startsWith(ANALYSIS_PREFIX)) continue;
      const [kind, name, ...option] = setting.slice(ANALYSIS_PREFIX.length).split('.');
      if (option.length === 0 && KINDS.includes(kind as Kind))
        throw new ApiError('settings_exception', `[${setting}] must be a group of settings, and not a value`);
      const options = this.definitions.get(`${kind}.${name}`) ?? new Map<string, Settings[string]>();
      this.definitions.set(`${kind}.${name}`, options.set(option.join('.'), value));
    }
  }

  defines(kind: Kind, name: string): boolean {
    return this.definitions.has(`${kind}.${name}`);
  }

  /** One of the index's own, or a built-in one. `default` always exists. */
  analyzer(name: string): Analyzer | undefined {
    if (this !== BUILT_IN && !this.defines('analyzer', name)) return BUILT_IN.analyzer(name);
    return this.remembered('analyzer', name, ANALYZER_TYPES, (component) => {
      const parts = this.partsOf(name);
      if (!parts) return create('analyzer', ANALYZER_TYPES, component);
      return { ...assemble(parts), gap: component.integer('position_increment_gap', 100) };
    });
  }

  /** A keyword's term is what its `normalize` gives. */
  normalizer(name: string): Analyzer | undefined {
    return this.remembered('normalizer', name, { lowercase: true }, (component) => {
      if (component.isBare) return { tokenizer: keywordTokenizer, filters: [LOWERCASE] };
      if (component.has('tokenizer')) throw illegalArgument(`Custom normalizer [${name}] cannot configure a tokenizer`);
      return assembleNormalizer(name, this.listedParts(component, this.bare('keyword')));
    });
  }

  /** A tokenizer or a filter of the index's own, or a type that needs no definition. */
  component(kind: keyof typeof TYPES, name: string): Component | undefined {
    return this.find(kind, name, TYPES[kind]);
  }

  /** One that a request defines for itself. */
  inline(kind: keyof typeof TYPES, options: ReadonlyMap<string, Settings[string]>): Component {
    if (!options.has('type')) throw illegalArgument(`Missing [type] setting for anonymous ${kind}`);
    return new Component(`__anonymous__${String(options.get('type'))}`, options, this.settings);
  }

  /** Undefined unless the analyzer is a custom one. */
  partsOf(name: string): Parts | undefined {
    const component = this.find('analyzer', name, {});
    if (!component) return undefined;
    if (!component.has('type') && !component.has('tokenizer'))
      throw illegalArgument(`analyzer [${name}] must specify either an analyzer type, or a tokenizer`);
    if ((component.string('type') ?? 'custom') !== 'custom') return undefined;
    const tokenizer = component.required('tokenizer', `Custom Analyzer [${name}] must be configured with a tokenizer`);
    return this.listedParts(component, this.part(component, 'tokenizer', tokenizer));
  }

  /** Its own filters can name no analyzer in turn, so there are no circles. */
  analyzerForRules(name: string): Analyzer | undefined {
    const parts = this.partsOf(name);
    return parts ? new Analyzer(assemble({ ...parts, findAnalyzer: undefined })) : this.analyzer(name);
  }

  check(): void {
    if (this.isChecked) return;
    for (const kind of KINDS) {
      for (const key of this.definitions.keys()) {
        if (key.startsWith(`${kind}.`)) this.checkOne(kind, key.slice(kind.length + 1));
      }
    }
    this.isChecked = true;
  }

  private checkOne(kind: Kind, name: string): void {
    if (kind === 'analyzer' && name.startsWith('_'))
      throw illegalArgument(`analyzer name must not start with '_'. got "${name}"`);
    if (kind === 'analyzer' && name === 'default_index') {
      throw illegalArgument(
        'setting [index.analysis.analyzer.default_index] is not supported anymore, use [index.analysis.analyzer.default] instead',
      );
    }
    if (kind === 'analyzer' || kind === 'normalizer') this[kind](name);
    else create<unknown>(kind, TYPES[kind], this.component(kind, name) as Component);
  }

  private remembered(
    kind: Kind,
    name: string,
    types: object,
    build: (component: Component) => Steps,
  ): Analyzer | undefined {
    let analyzer = this.built.get(`${kind}.${name}`);
    const component = analyzer ? undefined : this.find(kind, name, types);
    if (component) this.built.set(`${kind}.${name}`, (analyzer = new Analyzer(build(component))));
    return analyzer;
  }

  private find(kind: Kind, name: string, types: object): Component | undefined {
    const options = this.definitions.get(`${kind}.${name}`);
    if (options) return new Component(name, options, this.settings);
    return Object.hasOwn(types, name) || LACKING[kind].includes(name) ? this.bare(name) : undefined;
  }

  private bare(type: string): Component {
    return new Component(type, new Map(), this.settings);
  }

  private listedParts(owner: Component, tokenizer: Component): Parts {
    const listed = (kind: keyof typeof TYPES): Component[] =>
      (owner.list(kind) ?? []).map((name) => this.part(owner, kind, name));
    return {
      charFilters: listed('char_filter'),
      tokenizer,
      filters: listed('filter'),
      findFilter: (name) => this.part(owner, 'filter', name),
      findAnalyzer: (name) => this.analyzerForRules(name),
    };
  }

  private part(owner: Component, kind: keyof typeof TYPES, name: string): Component {
    const component = this.component(kind, name);
    if (component) return component;
    throw illegalArgument(`Custom Analyzer [${owner.name}] failed to find ${kind} under name [${name}]`);
  }
}

const BUILT_IN: Analysis = new Analysis({});
