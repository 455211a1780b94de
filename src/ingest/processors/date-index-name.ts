import { textOf } from '../../script/values.ts';
import { compileDateFormat } from '../../time/date-format.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { dateReader } from './date-reader.ts';

/** Sets `_index` to a name with date math, which the write then resolves. */
export const dateIndexName: ProcessorType = (options) => {
  const field = options.requiredString('field');
  const read = dateReader(options, options.strings('date_formats') ?? ["yyyy-MM-dd'T'HH:mm:ss.SSSXX"]);
  const prefix = options.template('index_name_prefix', '');
  const rounding = options.template('date_rounding');
  const nameFormat = options.template('index_name_format', 'yyyy-MM-dd');
  return (doc) => {
    const { millis, zone } = read(textOf(doc.get(field)), doc);
    const pattern = nameFormat(doc);
    const day = compileDateFormat(pattern).format(millis, zone);
    doc.set('_index', `<${prefix(doc)}{${day}||/${rounding(doc)}{${pattern}|${zone.id}}}>`);
  };
};
