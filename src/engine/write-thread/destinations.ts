import { textOfRange, type ByteRange } from '../../common/bytes.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { indexClosed, indexNotFound } from '../../index/index-errors.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import { checkNoPipeline, NO_PIPELINE, type WriteOperation } from '../../request/write-operation.ts';
import type { Task } from '../../runtime/job.ts';
import type { Alias } from '../aliases/alias.ts';
import type { DataStream } from '../data-streams/data-stream.ts';
import { createAutomatically } from '../index-life/automatic-creation.ts';
import { checkClusterBlocks, checkIndexBlocks, isClosed } from '../names/access.ts';
import { resolveDateMath } from '../../request/date-math-names.ts';
import type { Names } from '../names/names.ts';
import { findWriteTarget, type Target } from '../names/write-targets.ts';
import type { CatalogEntry } from './catalog-entry.ts';
import type { Catalog } from './catalog.ts';

interface Destination extends Target<CatalogEntry> {
  /** Set if a data stream's index is named in place of the stream. */
  readonly bypassed?: DataStream;
}

/** Finds the indices that the writes of one request go to. A name is looked up once for each step of writes. */
export class Destinations {
  /** Date math must give one name for the whole request. */
  private readonly now = Date.now();
  /** Why the indices that could not be created were not. */
  private readonly refusals = new Map<string, ApiError>();
  private readonly known = new Map<string, Destination | ApiError>();

  constructor(private readonly catalog: Catalog) {}

  *createMissing(operations: readonly WriteOperation[]): Task<void> {
    const { catalog, refusals } = this;
    let last: string | undefined;
    for (const operation of operations) {
      const { index } = operation;
      if (index === last || !mayCreateIndex(operation)) continue;
      last = index;
      if (refusals.has(index)) continue;
      try {
        const name = resolveDateMath(index, this.now);
        if (!catalog.names.has(name)) yield catalog.inTurn(() => createAutomatically(catalog, name, index));
      } catch (error) {
        refusals.set(index, ApiError.from(error));
      }
    }
  }

  /** Names, blocks and all else may have changed while the task waited. */
  forget(): void {
    this.known.clear();
  }

  /** Throws if the write is not allowed there. */
  find(operation: WriteOperation): Target<CatalogEntry> {
    const { index: name } = operation;
    checkNoPipeline(operation);
    if (operation.requireAlias) this.checkIsAlias(resolveDateMath(name, this.now));
    let found = this.known.get(name);
    if (!found) this.known.set(name, (found = this.lookUp(name)));
    if (found instanceof ApiError) throw found;
    if (found.stream) checkStreamWrite(operation, found.stream);
    else if (found.bypassed) checkBackingIndexWrite(operation, found.bypassed);
    return found;
  }

  private lookUp(given: string): Destination | ApiError {
    const { names, settings } = this.catalog;
    try {
      checkClusterBlocks(settings, 'write');
      const name = resolveDateMath(given, this.now);
      const target = findWriteTarget(name, names);
      if (!target) return this.refusals.get(given) ?? indexNotFound(name);
      const { metadata } = target.index;
      if (isClosed(metadata)) return indexClosed(metadata);
      checkIndexBlocks(metadata, 'write');
      return target.stream ? target : { ...target, bypassed: names.dataStreamOf(target.index) };
    } catch (error) {
      return ApiError.from(error);
    }
  }

  private checkIsAlias(name: string): void {
    if (this.catalog.names.aliases.has(name)) return;
    throw indexNotFound(name, `[require_alias] request flag is [true] and [${name}] is not an alias`);
  }
}

/** The write with its index's own name, and with the routing that an alias gives it. */
export function addressed(operation: WriteOperation, { index, alias }: Target<CatalogEntry>): WriteOperation {
  if (index.name === operation.index) return operation;
  return { ...operation, index: index.name, routing: routingThrough(alias, operation.routing) };
}

/** The one index that a get may name. */
export function writerToRead(
  given: string,
  routing: string | undefined,
  id: ByteRange,
  names: Names<CatalogEntry>,
): IndexWriter {
  const name = resolveDateMath(given);
  const members = names.index(name) ? [] : (names.aliases.get(name) ?? []);
  if (members.length > 1) {
    const list = members.map(({ index }) => index).join(', ');
    throw illegalArgument(
      `alias [${name}] has more than one index associated with it [${list}], can't execute a single index op`,
    );
  }
  const alias = members.at(0);
  const entry = names.index(alias?.index ?? name);
  if (!entry) throw indexNotFound(name);
  if (isClosed(entry.metadata)) throw indexClosed(entry.metadata);
  checkIndexBlocks(entry.metadata, 'read');
  checkRouting(entry.writer, routingThrough(alias, routing), id);
  return entry.writer;
}

export function checkRouting(writer: IndexWriter, routing: string | undefined, id: ByteRange | undefined): void {
  if (routing !== undefined || !writer.schema.mapping.requiresRouting) return;
  const { name } = writer.metadata;
  throw new ApiError(
    'routing_missing_exception',
    `routing is required for [${name}]/[${id ? textOfRange(id) : null}]`,
    {
      details: { index: name, index_uuid: '_na_' },
    },
  );
}

/** An externally versioned delete must be remembered, so it needs an index too. */
function mayCreateIndex({ kind, condition, requireAlias, pipeline = NO_PIPELINE }: WriteOperation): boolean {
  return (kind !== 'delete' || condition?.kind === 'external') && !requireAlias && pipeline === NO_PIPELINE;
}

function routingThrough(alias: Alias | undefined, given: string | undefined): string | undefined {
  if (alias?.indexRouting === undefined) return given;
  if (given === undefined || given === alias.indexRouting) return alias.indexRouting;
  throw illegalArgument(
    `Alias [${alias.name}] has index routing associated with it [${alias.indexRouting}], ` +
      `and was provided with routing value [${given}], rejecting operation`,
  );
}

function checkStreamWrite({ kind, routing }: WriteOperation, { name }: DataStream): void {
  if (kind !== 'create') throw illegalArgument('only write ops with an op_type of create are allowed in data streams');
  if (routing === undefined) return;
  throw illegalArgument(
    `index request targeting data stream [${name}] specifies a custom routing. ` +
      'target the backing indices directly or remove the custom routing.',
  );
}

/** Its documents may be changed and deleted, but new ones come only through the stream. */
function checkBackingIndexWrite({ kind, condition }: WriteOperation, { name }: DataStream): void {
  if (kind === 'update' || kind === 'delete' || condition?.kind === 'unchanged') return;
  const request = kind === 'create' ? 'op_type=create' : 'op_type=index and no if_primary_term and if_seq_no set';
  throw illegalArgument(
    `index request with ${request} targeting backing indices is disallowed, ` +
      `target corresponding data stream [${name}] instead`,
  );
}
