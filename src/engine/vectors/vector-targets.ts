import { illegalArgument } from '../../common/errors.ts';
import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { Params } from '../../request/params.ts';
import { resolveIndices, TO_SEARCH } from '../names/resolve.ts';
import type { CatalogEntry } from '../write-thread/catalog-entry.ts';
import type { Catalog } from '../write-thread/catalog.ts';

export function oneIndex(index: string, catalog: Catalog): CatalogEntry {
  const entries = resolveIndices(new Params({ index }, ''), catalog.names, { ...TO_SEARCH, requiresSome: true });
  if (entries.length === 1) return entries[0];
  throw illegalArgument(`[${index}] must name one index, and names [${entries.length}]`);
}

export function vectorFieldsOf({ writer }: CatalogEntry): VectorField[] {
  return writer.schema.fieldsMatching('*').filter((field) => field.family === 'vector');
}

/** The vector field that a request names, or else the only one. */
export function chosenField(entry: CatalogEntry, name: string | undefined): VectorField {
  const fields = vectorFieldsOf(entry).filter((field) => field.name === (name ?? field.name));
  if (fields.length === 1) return fields[0];
  const problem =
    fields.length > 1 ? 'several vector fields: name one in [field]' : `no vector field${name ? ` [${name}]` : ''}`;
  throw illegalArgument(`index [${entry.name}] has ${problem}`);
}
