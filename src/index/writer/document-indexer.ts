import type { ByteRange } from '../../common/bytes.ts';
import { illegalArgument } from '../../common/errors.ts';
import type { JsonScanner } from '../../json/scanner.ts';
import type { WriteBuffer } from '../buffer/write-buffer.ts';
import { DocumentParser, type UnmappedVisitor } from '../mapping/document-parser.ts';
import { NewFields } from '../mapping/dynamic-mapping.ts';
import { mappingError } from '../mapping/options.ts';
import { DISCARD, type ParserSink } from '../mapping/parser-sink.ts';
import type { Schema } from '../mapping/schema.ts';

/** Parses documents into a buffer, and extends the schema by the fields that they bring. */
export class DocumentIndexer {
  private parser: DocumentParser;
  private newFields: NewFields | undefined;

  constructor(schema: Schema) {
    this.parser = new DocumentParser(schema);
  }

  get schema(): Schema {
    return this.parser.schema;
  }

  set schema(schema: Schema) {
    this.parser = new DocumentParser(schema);
  }

  /** Leaves the document in the buffer, to be accepted. One that is refused does not change the schema. */
  parse(source: ByteRange, id: ByteRange, buffer: WriteBuffer): void {
    buffer.begin(source);
    let { parser } = this;
    let extended = this.parseOnce(parser, source, id, buffer);
    checkTimestamp(parser.schema, buffer);
    if (!extended) return;
    // The buffer must not learn of a field before it is certain that the field will be mapped so.
    while (extended) {
      parser = new DocumentParser(extended);
      extended = this.parseOnce(parser, source, id, DISCARD);
    }
    buffer.begin(source);
    parser.parse(source, id, buffer, skip);
    this.parser = parser;
  }

  /** Returns the parser's schema with the fields that it lacks, if there are any. */
  private parseOnce(parser: DocumentParser, source: ByteRange, id: ByteRange, sink: ParserSink): Schema | undefined {
    try {
      parser.parse(source, id, sink, this.visitUnmapped);
      return this.newFields?.extendedSchema();
    } finally {
      this.newFields = undefined;
    }
  }

  private readonly visitUnmapped: UnmappedVisitor = (name, scanner, schema, dynamic) => {
    (this.newFields ??= new NewFields(schema)).gather(name, scanner, dynamic);
  };
}

/** What is still unmapped after the schema was extended holds no value. */
function skip(_name: string, scanner: JsonScanner): void {
  scanner.skipValue();
}

function checkTimestamp({ mapping: { timestamp } }: Schema, buffer: WriteBuffer): void {
  if (!timestamp?.isEnabled) return;
  const { field = '@timestamp' } = timestamp;
  if (buffer.hasOneNumber(field)) return;
  const reason = `documents must contain a single-valued timestamp field '${field}' of date type`;
  throw mappingError(`failed to parse: ${reason}`, illegalArgument(reason));
}
