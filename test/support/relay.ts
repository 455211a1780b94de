import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onCleanUp } from './ballast.ts';

/** A fixed address for a server that comes and goes. It counts bytes, and can cut its connections. */
export async function relay(url?) {
  const sockets = new Set<ReturnType<typeof connect>>();
  const link = {
    url: '',
    to: url,
    bytes: 0,
    spoil: (chunk) => chunk,
    cut: () => sockets.forEach((socket) => socket.destroy()),
  };
  const server = createServer((near) => {
    if (!link.to) return void near.resetAndDestroy();
    const far = connect(Number(new URL(link.to).port), '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from.setNoDelay());
      from.on('data', (chunk) => ((link.bytes += chunk.length), to.write(from === far ? link.spoil(chunk) : chunk)));
      from.on('error', () => undefined).on('close', () => (sockets.delete(from), to.destroySoon()));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => (link.cut(), server.close()));
  return Object.assign(link, { url: `http://127.0.0.1:${server.address().port}` });
}
