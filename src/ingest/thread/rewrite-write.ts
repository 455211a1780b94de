import { rangeOf } from '../../common/bytes.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { packBody, requiredBody } from '../../request/bodies.ts';
import { METADATA_FIELDS } from '../pipeline/document.ts';
import type { CallParams, Request, RewrittenWrite } from '../protocol.ts';
import { renderDropped, type Metadata } from './metadata.ts';
import type { WriteRunner } from './write-runner.ts';

/** For a write of one document, whose parameters are its metadata without the underscores. */
export async function rewriteWrite({ params, body }: Request, runner: WriteRunner): Promise<RewrittenWrite> {
  const { pipeline, ...others } = params;
  const metadata = Object.fromEntries(METADATA_FIELDS.map((name) => [name, params[name.slice(1)]])) as Metadata;
  const outcome = await runner.run({ metadata, source: rangeOf(requiredBody(body)), pipeline });
  if (outcome.pipeline !== undefined) Object.assign(others, { pipeline: outcome.pipeline });
  if (outcome.kind === 'rewritten')
    return { params: withMetadata(others, outcome.metadata), body: packBody(Buffer.from(outcome.source)) };
  if (outcome.kind === 'untouched') return { params: others, body };
  return { reply: stringifyJson(renderDropped(params.op_type === 'create' ? 'create' : 'index', metadata)) };
}

function withMetadata(params: CallParams, metadata: Metadata): CallParams {
  const changed = { ...params };
  for (const name of METADATA_FIELDS) {
    const text = metadata[name];
    if (text === undefined) delete changed[name.slice(1)];
    else changed[name.slice(1)] = text;
  }
  return changed;
}
