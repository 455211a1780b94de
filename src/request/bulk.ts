import { rangeOf, type ByteRange } from '../common/bytes.ts';
import { illegalArgument, validationFailed, type ApiError } from '../common/errors.ts';
import { readJson } from '../json/parse.ts';
import { JsonScanner, Token } from '../json/scanner.ts';
import { isJsonScalar, tokenNameOf, type Json } from '../json/value.ts';
import { toBoolean, toInteger, toLongValue } from './scalars.ts';
import { parseSourceFilter, type SourceFilter } from './source-filter.ts';
import { parseUpdateBody } from './update-body.ts';
import {
  checkId,
  conditionOf,
  EMPTY_PIPELINE,
  OPERATION_KINDS,
  type OperationKind,
  type Versioning,
  type WriteOperation,
} from './write-operation.ts';

/** What the URL says for actions that do not say it themselves. */
export interface BulkDefaults {
  readonly index: string | undefined;
  readonly routing: string | undefined;
  readonly source: SourceFilter | undefined;
  readonly pipeline?: string;
  readonly requireAlias?: boolean;
}

interface Action extends Versioning {
  kind: OperationKind;
  index: string | undefined;
  id: ByteRange | undefined;
  routing: string | undefined;
  source: SourceFilter | undefined;
  pipeline: string | undefined;
  requireAlias: boolean;
}

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const KIND_SPELLINGS = OPERATION_KINDS.map((kind) => Buffer.from(kind));
const INDEX_KEY = Buffer.from('_index');
const ID_KEY = Buffer.from('_id');
const MOST_PROBLEMS = 20;

/** Splits a bulk body into operations. Documents are not looked into; a fault anywhere else fails the whole request. */
export class BulkParser {
  /** The lines of the last operation. */
  actionLine: ByteRange | undefined;
  documentLine: ByteRange | undefined;
  private readonly scanner = new JsonScanner();
  private readonly problems: string[] = [];
  private position = 0;
  private line = 0;
  private operationCount = 0;
  /** Most bodies name one index again and again. */
  private lastIndex = { name: '', spelling: Buffer.alloc(0) };

  constructor(
    private readonly body: Buffer,
    private readonly defaults: BulkDefaults,
  ) {}

  /** The next operation, or undefined at the end. None may be carried out before the end has been reached. */
  next(): WriteOperation | undefined {
    const { scanner, problems } = this;
    for (let line; (line = this.nextLine());) {
      if (scanner.reset(this.body, line.start, line.end).atEnd()) continue;
      const action = this.readAction();
      const { kind, index, id, routing } = action;
      const document = kind === 'delete' ? undefined : this.nextLine();
      if (kind !== 'delete' && !document) {
        if (this.operationCount === 0) break;
        throw this.malformed('expected a document on the line after it, but the body ends');
      }
      let update = kind === 'update' && document ? parseUpdateBody(document, action, problems) : undefined;
      if (update) update = { ...update, source: action.source ?? update.source ?? this.defaults.source };
      if (index === undefined) problems.push('index is missing');
      if (action.pipeline === '') problems.push(EMPTY_PIPELINE);
      checkId(kind, id, problems);
      const condition = conditionOf(kind, id !== undefined, action, problems);
      if (problems.length >= MOST_PROBLEMS) break;
      this.operationCount++;
      this.actionLine = line;
      this.documentLine = document;
      const source = update ? undefined : document;
      const pipeline = source || update?.upsert ? action.pipeline : undefined;
      const requireAlias = action.requireAlias && kind !== 'delete';
      return { kind, index: index ?? '', id, routing, condition, source, update, pipeline, requireAlias };
    }
    if (problems.length > 0) throw validationFailed(...problems);
    if (this.operationCount === 0) throw validationFailed('no requests added');
    return undefined;
  }

  private nextLine(): ByteRange | undefined {
    const { body: bytes, position: start } = this;
    if (start === bytes.length) return undefined;
    const newline = bytes.indexOf(NEWLINE, start);
    if (newline < 0)
      throw illegalArgument(`The bulk request must be terminated by a newline [\\n]: line [${this.line + 1}] is not`);
    this.position = newline + 1;
    this.line++;
    return { bytes, start, end: newline > start && bytes[newline - 1] === RETURN ? newline - 1 : newline };
  }

  private readAction(): Action {
    const { scanner, defaults } = this;
    if (scanner.peek() !== Token.Object)
      throw this.malformed(`expected START_OBJECT but found [${tokenNameOf(readJson(scanner))}]`);
    if (!scanner.firstKey()) throw this.malformed('expected FIELD_NAME but found [END_OBJECT]');
    let kind = 0;
    while (kind < KIND_SPELLINGS.length && !scanner.is(KIND_SPELLINGS[kind])) kind++;
    if (kind === KIND_SPELLINGS.length)
      throw this.malformed(`expected one of [create, delete, index, update] but found [${scanner.text()}]`);
    if (scanner.peek() !== Token.Object)
      throw this.malformed(`expected START_OBJECT but found [${tokenNameOf(readJson(scanner))}]`);

    const action: Action = {
      kind: OPERATION_KINDS[kind],
      index: defaults.index,
      id: undefined,
      routing: defaults.routing,
      source: undefined,
      pipeline: defaults.pipeline,
      requireAlias: defaults.requireAlias ?? false,
    };
    for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
      if (scanner.is(ID_KEY) && scanner.peek() === Token.String) action.id = this.readId();
      else if (scanner.is(INDEX_KEY) && scanner.peek() === Token.String) action.index = this.readIndex();
      else this.setOption(action, scanner.text(), readJson(scanner));
    }
    if (scanner.nextKey()) throw this.malformed(`expected END_OBJECT but found [${scanner.text()}]`);
    scanner.expectEnd();
    return action;
  }

  private readId(): ByteRange {
    const { scanner } = this;
    scanner.readScalar(Token.String);
    return scanner.escaped
      ? rangeOf(scanner.text())
      : { bytes: this.body, start: scanner.tokenStart, end: scanner.tokenEnd };
  }

  private readIndex(): string {
    const { scanner } = this;
    scanner.readScalar(Token.String);
    if (!scanner.is(this.lastIndex.spelling))
      this.lastIndex = { name: scanner.text(), spelling: Buffer.from(scanner.text()) };
    return this.lastIndex.name;
  }

  private setOption(action: Action, name: string, value: Json): void {
    if (value === null) return;
    if (name === '_source') action.source = parseSourceFilter(value);
    else if (!isJsonScalar(value))
      throw this.malformed(`expected a simple value for field [${name}] but found [${tokenNameOf(value)}]`);
    else if (name === '_id') action.id = rangeOf(String(value));
    else if (name === '_index') action.index = String(value);
    else if (name === 'routing') action.routing = String(value) || undefined;
    else if (name === 'version') action.version = toLongValue(value);
    else if (name === 'version_type') action.versionType = String(value);
    else if (name === 'if_seq_no') action.ifSeqNo = Number(toLongValue(value));
    else if (name === 'if_primary_term') action.ifPrimaryTerm = Number(toLongValue(value));
    else if (name === 'op_type') action.kind = action.kind === 'index' && value === 'create' ? 'create' : action.kind;
    // Updates are applied by the one thread that writes, so they never conflict and need no retries.
    else if (name === 'retry_on_conflict') toInteger(value);
    else if (name === 'pipeline') action.pipeline = String(value);
    else if (name === 'require_alias') action.requireAlias = toBoolean(value);
    // Clients for Elasticsearch 7 and older send a type, which no longer means anything.
    else if (name !== '_type')
      throw illegalArgument(`Action/metadata line [${this.line}] contains an unknown parameter [${name}]`);
  }

  private malformed(problem: string): ApiError {
    return illegalArgument(`Malformed action/metadata line [${this.line}], ${problem}`);
  }
}
