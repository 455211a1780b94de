import { RawJson, type JsonOutputObject } from '../../json/value.ts';
import { renderSettings } from '../../settings/index-settings.ts';
import { renderAliases } from '../aliases/alias.ts';
import type { ComponentTemplate, IndexContent, IndexTemplate, LegacyTemplate } from './template.ts';

export function renderLegacyTemplate(template: LegacyTemplate, flat: boolean): JsonOutputObject {
  const { order, version, patterns, content } = template;
  const { settings = {}, mappings = '{}', aliases = [] } = content;
  return { order, version, index_patterns: patterns, ...renderContent({ settings, mappings, aliases }, flat) };
}

export function renderComponentTemplate(template: Partial<ComponentTemplate>, flat: boolean): JsonOutputObject {
  const { content, version, meta } = template;
  return { template: content && renderContent(content, flat), version, _meta: rawOf(meta) };
}

export function renderIndexTemplate(template: IndexTemplate, flat: boolean): JsonOutputObject {
  const { patterns, composedOf, priority, timestampField } = template;
  return {
    index_patterns: patterns,
    ...renderComponentTemplate(template, flat),
    composed_of: composedOf,
    priority,
    data_stream: timestampField === undefined ? undefined : { timestamp_field: { name: timestampField } },
    allow_auto_create: template.allowsAutoCreation,
    ignore_missing_component_templates: template.optionalComponents,
  };
}

export function renderContent({ settings, mappings, aliases }: IndexContent, flat: boolean): JsonOutputObject {
  return {
    settings: settings && renderSettings(settings, { flat }),
    mappings: rawOf(mappings),
    aliases: aliases && renderAliases(aliases),
  };
}

function rawOf(text: string | undefined): RawJson | undefined {
  return text === undefined ? undefined : new RawJson(text);
}
