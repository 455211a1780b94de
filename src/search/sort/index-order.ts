import { hasNestedObjects } from '../../segment/nesting.ts';
import type { Segment } from '../../segment/segment.ts';
import type { SortField } from './sort-field.ts';

/** Whether a segment's documents already stand in the order that a search wants, so that its first matches are its best. */
export function followsIndexOrder(sortFields: readonly SortField[], segment: Segment): boolean {
  const { sortedBy } = segment;
  if (sortFields.length === 0 || sortFields.length > sortedBy.length || hasNestedObjects(segment)) return false;
  return sortFields.every((sortField, i) => {
    if (sortField.objects || (sortField.kind !== 'keyword' && sortField.kind !== 'number')) return false;
    if (sortField.kind === 'number' && sortField.numbers !== sortField.field) return false;
    const { descending, mode = descending ? 'max' : 'min', missing = '_last' } = sortField.key;
    const order = sortedBy[i];
    return (
      sortField.key.field === order.field &&
      descending === order.descending &&
      mode === (order.byGreatest ? 'max' : 'min') &&
      missing === (order.missingFirst ? '_first' : '_last')
    );
  });
}
