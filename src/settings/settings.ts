import { partsOf, REGISTRY, type SettingDefinition, type SettingName } from './registry.ts';

/** Settings by their full names, as the user set them. Plain data, so that they can be stored and cross threads. */
export type Settings = Readonly<Record<string, string | readonly string[]>>;

/** What a setting reads as. Durations are in milliseconds and sizes in bytes. */
export type SettingValue<Name extends SettingName> =
  | ReturnType<(typeof REGISTRY)[Name]['type']['parse']>
  | ((typeof REGISTRY)[Name] extends { default: string } ? never : undefined);

/** Searches read the same few settings again and again. */
const lastRead = new Map<SettingName, { readonly spelling: Settings[string]; readonly value: unknown }>();

export function readSetting<Name extends SettingName>(settings: Settings, name: Name): SettingValue<Name> {
  const definition: SettingDefinition = REGISTRY[name];
  const spelling = settings[name] ?? definition.default;
  if (spelling === undefined) return undefined as SettingValue<Name>;
  let last = lastRead.get(name);
  if (last?.spelling !== spelling) {
    last = { spelling, value: parseValue(definition, spelling, name) };
    lastRead.set(name, last);
  }
  return last.value as SettingValue<Name>;
}

/** Reads the setting whose name has `name` in the place of `<NAME>`. */
export function readNamedSetting<Template extends SettingName>(
  settings: Settings,
  template: Template,
  name: string,
): SettingValue<Template> {
  const value = settings[template.replace('<NAME>', name)] as Settings[string] | undefined;
  return readSetting(value === undefined ? {} : { [template]: value }, template);
}

/** All that are made from a template: the parts that were chosen, and the value. */
export function settingsLike(settings: Settings, template: SettingName): [parts: string[], value: string][] {
  return Object.entries(settings).flatMap(([name, value]) => {
    const parts = partsOf(name, template);
    return parts ? [[parts, textOf(value)]] : [];
  });
}

/** Throws if the setting cannot have this value. */
export function parseValue({ type }: SettingDefinition, value: Settings[string], name: string): unknown {
  return typeof value !== 'string' && type.parseList ? type.parseList(value, name) : type.parse(textOf(value), name);
}

/** A value as one piece of text, as OpenSearch shows it in messages. */
export function textOf(value: Settings[string]): string {
  return typeof value === 'string' ? value : `[${value.join(', ')}]`;
}
