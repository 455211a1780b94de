import { ApiError } from '../../common/errors.ts';
import { textOf } from '../../script/values.ts';
import { compileDateFormat, type DateFormat } from '../../time/date-format.ts';
import type { Options } from '../pipeline/options.ts';
import type { ProcessorType } from '../pipeline/processor.ts';
import { dateReader } from './date-reader.ts';

export const date: ProcessorType = (options) => {
  const field = options.requiredString('field');
  const target = options.string('target_field') ?? '@timestamp';
  const read = dateReader(options, options.strings('formats') ?? options.missing('formats'));
  const output = readOutputFormat(options);
  return (doc) => {
    const { millis, zone, nanos } = read(textOf(doc.get(field)), doc);
    doc.set(target, output.format(millis, zone, nanos));
  };
};

function readOutputFormat(options: Options): DateFormat {
  const pattern = options.string('output_format') ?? "yyyy-MM-dd'T'HH:mm:ss.SSSXXX";
  try {
    return compileDateFormat(pattern);
  } catch (error) {
    const cause = ApiError.from(error);
    throw new ApiError('illegal_argument_exception', `invalid output format [${pattern}]`, { cause });
  }
}
