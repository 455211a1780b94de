import { ApiError, illegalArgument, unsupported } from '../../common/errors.ts';
import { notANumber } from '../../common/units.ts';
import { toBoolean } from '../../request/scalars.ts';
import { textOf, type Settings } from '../../settings/settings.ts';
import { LACKING } from './lacking.ts';

export type Kind = 'analyzer' | 'normalizer' | 'tokenizer' | 'filter' | 'char_filter';
type Value = Settings[string];

/** The definition of one analyzer, tokenizer or filter. As in OpenSearch, options that its type lacks are let be. */
export class Component {
  constructor(
    readonly name: string,
    private readonly values: ReadonlyMap<string, Value>,
    /** Those of its index. */
    readonly settings: Settings,
  ) {
    for (const option of values.keys()) {
      if (option.endsWith('_path')) throw unsupported(`reading [${option}] of [${name}] from a file`);
    }
  }

  /** Whether it is used by its type's name, with no definition. Some types then have other defaults. */
  get isBare(): boolean {
    return this.values.size === 0;
  }

  has(option: string): boolean {
    return this.values.has(option);
  }

  string(option: string): string | undefined {
    const value = this.values.get(option);
    return value === undefined ? undefined : textOf(value);
  }

  required(option: string, problem: string): string {
    const value = this.string(option);
    if (value === undefined) throw illegalArgument(problem);
    return value;
  }

  /** A list, or text with commas. */
  list(option: string): readonly string[] | undefined {
    const value = this.values.get(option);
    return typeof value === 'string' ? (value === '' ? [] : value.split(',').map((item) => item.trim())) : value;
  }

  /** A list whose items may have commas, and may themselves be several lines. */
  lines(option: string): readonly string[] | undefined {
    const value = this.values.get(option);
    return value === undefined ? undefined : [value].flat().flatMap((text) => text.split(/\r?\n/));
  }

  boolean(option: string, fallback = false): boolean {
    const value = this.string(option);
    return value === undefined ? fallback : toBoolean(value);
  }

  integer(option: string, fallback: number): number {
    const value = this.string(option);
    if (value === undefined) return fallback;
    if (/^[+-]?\d+$/.test(value) && Number(value) === (Number(value) | 0)) return Number(value);
    const reason = `Failed to parse int setting [${option}] with value [${value}]`;
    throw new ApiError('settings_exception', reason, { cause: notANumber(value) });
  }
}

/** Makes a tokenizer or a filter of each type's name. */
export type ComponentTypes<Made> = Readonly<Record<string, (component: Component) => Made>>;

export function create<Made>(kind: Kind, types: ComponentTypes<Made>, component: Component): Made {
  const { name, isBare } = component;
  const type = isBare ? name : component.required('type', `${kind} [${name}] must have a type`);
  const make = lookUp(types, type);
  if (make) return make(component);
  if (LACKING[kind].includes(type)) throw unsupported(`the ${kind} [${type}]`);
  throw illegalArgument(`Unknown ${kind} type [${type}] for [${name}]`);
}

export function lookUp<Entry>(table: Readonly<Record<string, Entry>>, name: string): Entry | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}
