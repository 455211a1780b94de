import { jsonReply } from '../../backend/replies.ts';
import { BALLAST_VERSION } from '../../common/version.ts';
import { Params } from '../../request/params.ts';
import { readSetting } from '../../settings/settings.ts';
import type { MainAction } from '../actions/engine-parts.ts';

/** The release whose API clients should expect. They choose their requests by these members, and fail without them. */
const COMPATIBLE_WITH = {
  number: '8.19.0',
  build_flavor: 'default',
  build_type: 'ballast',
  build_hash: 'unknown',
  build_date: '1970-01-01T00:00:00.000Z',
  build_snapshot: false,
  lucene_version: '9.12.2',
  minimum_wire_compatibility_version: '7.17.0',
  minimum_index_compatibility_version: '7.0.0',
};

export const info: MainAction = ({ params, url }, { settings, folder }) => {
  new Params(params, url).finish();
  return jsonReply({
    name: readSetting(settings, 'node.name'),
    cluster_name: readSetting(settings, 'cluster.name'),
    cluster_uuid: folder.uuid,
    version: { ...COMPATIBLE_WITH, ballast_version: BALLAST_VERSION },
    tagline: 'You Know, for Search',
  });
};
