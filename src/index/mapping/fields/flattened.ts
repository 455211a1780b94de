import { ApiError, illegalArgument } from '../../../common/errors.ts';
import { Token, type JsonScanner } from '../../../json/scanner.ts';
import type { DocumentSink, KeywordField } from '../field.ts';
import { defineFieldType, integer, updatable, type FieldType } from '../options.ts';
import { checkTermLength, KEYWORD_OPTIONS, keywordField } from './keyword.ts';

const OPTIONS = { ...KEYWORD_OPTIONS, depth_limit: updatable(integer(undefined, 0)) };

/** Stands between a key and its value in a term. */
export const KEY_END = '\0';

/** A key is repeated for each value below it. */
const MAX_KEY_LENGTH = 1024;

export const flattenedType = flatType('flattened', 20);
export const flatObjectType = flatType('flat_object', Infinity);

/** An object whose leaves are all keywords. Each is indexed twice: as it is, and after its key in a second field. */
function flatType(type: string, usualDepthLimit: number): FieldType<typeof OPTIONS> {
  return defineFieldType({
    options: OPTIONS,

    create(name, options, settings): KeywordField {
      const root = keywordField(name, type, options, settings);
      const keyedName = `${name}..keyed`;
      const depthLimit = options.depth_limit ?? usualDepthLimit;

      function child(path: string): KeywordField {
        const termPrefix = path + KEY_END;
        return {
          ...root,
          name: keyedName,
          termPrefix,
          termOf: (value) => Buffer.concat([Buffer.from(termPrefix), root.termOf(value)]),
        };
      }

      function addLeaf(path: string, text: string, sink: DocumentSink): void {
        if (text.length > options.ignore_above || !root.searchable) return;
        if (path.includes(KEY_END))
          throw illegalArgument(`Keys in [${type}] fields cannot contain the reserved character \\0`);
        if (path.length > MAX_KEY_LENGTH)
          throw illegalArgument(`A key in a [${type}] field may have at most [${MAX_KEY_LENGTH}] characters`);
        const term = Buffer.from(path + KEY_END + (root.normalize?.(text) ?? text));
        checkTermLength(name, term.length);
        sink.addKeyword(keyedName, term, 0, term.length);
        sink.addKeyword(name, term, term.indexOf(0) + 1, term.length);
      }

      /** `path` is undefined outside the outermost object. */
      function walk(path: string | undefined, scanner: JsonScanner, sink: DocumentSink, depth: number): void {
        const token = scanner.peek();
        if (token === Token.Array) {
          for (let more = scanner.firstElement(); more; more = scanner.nextElement()) walk(path, scanner, sink, depth);
        } else if (token === Token.Object) {
          if (depth >= depthLimit)
            throw illegalArgument(`The field [${name}] exceeds the maximum depth limit of [${depthLimit}].`);
          const keys = new Set<string>();
          for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
            const key = scanner.text();
            if (keys.has(key)) throw scanner.error(`Duplicate field '${key}'`);
            keys.add(key);
            walk(path === undefined ? key : `${path}.${key}`, scanner, sink, depth + 1);
          }
        } else {
          scanner.readScalar(token);
          if (path === undefined) return checkIsNull(token);
          if (token !== Token.Null) addLeaf(path, scanner.text(), sink);
          else if (options.null_value !== undefined) addLeaf(path, String(options.null_value), sink);
        }
      }

      function checkIsNull(token: Token): void {
        if (token !== Token.Null) throw new ApiError('parsing_exception', `[${name}] of type [${type}] takes objects`);
      }

      return {
        ...root,
        readsStructures: true,
        child,
        show: (value) => (value === null ? [] : [value].flat()),
        indexAt: (path, scanner, sink) => walk(path, scanner, sink, 1),
        index(scanner, token, sink) {
          if (token === Token.Object || token === Token.Array) walk(undefined, scanner, sink, 0);
          else checkIsNull(token);
        },
      };
    },
  });
}
