import { matchesGlob } from '../common/glob.ts';
import { toBoolean } from '../request/scalars.ts';

export const NODE_ROLES = ['cluster_manager', 'data', 'ingest'];

const ITSELF = ['_all', '_local', '_master', '_cluster_manager'];
const OTHER_ROLES = ['remote_cluster_client', 'coordinating_only', 'search', 'warm'];

/** Whether filters such as `_local`, `node-*` or `data:false` leave this node chosen. Later ones override earlier. */
export function selectsNode(
  filters: readonly string[] | undefined,
  node: { readonly id: string; readonly name: string; readonly ip?: string },
): boolean {
  let isChosen = filters === undefined || filters.length === 0;
  for (const filter of filters ?? []) {
    const [, role, wanted] = /^(\w+):(.*)$/.exec(filter) ?? [];
    if (NODE_ROLES.includes(role) || role === 'master') isChosen = toBoolean(wanted);
    else if (OTHER_ROLES.includes(role)) toBoolean(wanted);
    else if (ITSELF.includes(filter) || filter === node.id) isChosen = true;
    else isChosen ||= matchesGlob(filter, node.name) || (node.ip !== undefined && matchesGlob(filter, node.ip));
  }
  return isChosen;
}
