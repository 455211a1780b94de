import { ApiError } from '../../../common/errors.ts';
import { readSetting, type Settings } from '../../../settings/settings.ts';
import type { BaseField, DocumentSink } from '../field.ts';

/** A keyword field that holds, for each document, the names of the fields of which a value was malformed. */
export const IGNORED_FIELD = '_ignored';

interface MalformedOption {
  readonly ignore_malformed: boolean | undefined;
}

export function ignoresMalformed(options: MalformedOption, settings: Settings): boolean {
  return options.ignore_malformed ?? readSetting(settings, 'index.mapping.ignore_malformed');
}

function isMalformed(error: unknown): boolean {
  return error instanceof ApiError && error.status === 400;
}

/** Undefined in place of the error, if a lenient field cannot read a value. */
export function unlessMalformed<Value>(isLenient: boolean, read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (isLenient && isMalformed(error)) return undefined;
    throw error;
  }
}

export function noteIgnored(name: string, sink: DocumentSink): void {
  sink.addKeyword(IGNORED_FIELD, Buffer.from(name), 0, Buffer.byteLength(name));
}

/** If the mapping says so, the field leaves out a value that it cannot read, and notes that in `_ignored` if `isNoted`. */
export function withMalformed<Kind extends BaseField>(
  field: Kind,
  options: MalformedOption,
  settings: Settings,
  isNoted = true,
): Kind {
  if (!ignoresMalformed(options, settings)) return field;
  const index: BaseField['index'] = (scanner, token, sink) => {
    try {
      field.index(scanner, token, sink);
    } catch (error) {
      if (!isMalformed(error)) throw error;
      if (isNoted) noteIgnored(field.name, sink);
    }
  };
  return { ...field, skipsObjects: true, index };
}
