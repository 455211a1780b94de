import { stringifyJson } from '../../json/stringify.ts';

const REASON =
  'it has an [inference] processor, so only a Ballast gateway can run it: as the pipeline of a request, or as a default one';

/** What the cluster has in place of a pipeline that it cannot run. A write that gets past the gateways fails on it. */
export const STAND_IN = Buffer.from(
  stringifyJson({ processors: [{ fail: { message: `the cluster cannot run this pipeline: ${REASON}` } }] }),
);

export function isStandIn(pipeline: string | undefined): boolean {
  return pipeline?.includes(REASON) ?? false;
}
