import { answering } from '../../backend/replies.ts';
import type { JsonOutput } from '../../json/value.ts';
import type { EngineParts } from '../actions/engine-parts.ts';

const ADDRESS_SETTING = /^cluster\.remote\.(?!rest\..+\.)(.+)\.(seeds|proxy_address)$/;

/** Remote clusters can be named in the settings, but none is ever connected to. */
export const remoteInfo = answering(({ settings }: EngineParts) => {
  const remotes = new Map<string, JsonOutput>();
  for (const [name, value] of Object.entries(settings)) {
    const [, remote, kind] = ADDRESS_SETTING.exec(name) ?? [];
    if (remote === undefined || value.length === 0) continue;
    const link =
      kind === 'seeds'
        ? { mode: 'sniff', seeds: [value].flat(), num_nodes_connected: 0 }
        : { mode: 'proxy', proxy_address: value, num_proxy_sockets_connected: 0 };
    const skips = settings[`cluster.remote.${remote}.skip_unavailable`] === 'true';
    remotes.set(remote, { connected: false, ...link, skip_unavailable: skips });
  }
  return remotes;
});
