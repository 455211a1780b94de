import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StartupError, systemCodeOf } from '../common/errors.ts';

/*
 * Node has no file locks, so a server holds its data folder by listening on a socket in it. The system ends the
 * listening when the process dies, however it dies, and the socket can be reached from another container that shares
 * the folder. A newcomer makes its own socket first and then tries the others, so two cannot both think themselves alone.
 */
const LOCK_NAME = /^lock-[0-9a-f]+\.sock$/;
/** A socket's whole path must fit in about a hundred bytes. */
const LONGEST_FOLDER = 70;

/** Returns the function that unlocks it. */
export async function lockFolder(folder: string): Promise<() => void> {
  const inUse = new StartupError(`The data folder ${folder} is in use by another Ballast server.`);
  if (process.platform === 'win32') return lockByPipe(folder, inUse);
  const name = `lock-${randomBytes(6).toString('hex')}.sock`;
  const shortcut = Buffer.byteLength(folder) > LONGEST_FOLDER ? join(tmpdir(), `ballast-${name}`) : undefined;
  if (shortcut) symlinkSync(folder, shortcut);
  try {
    const server = await listen(join(shortcut ?? folder, name));
    const unlock = (): void => {
      server.close();
      rmSync(join(folder, name), { force: true });
    };
    const others = readdirSync(folder).filter((other) => other !== name && LOCK_NAME.test(other));
    const held = await Promise.all(others.map((other) => isListening(join(shortcut ?? folder, other))));
    if (held.includes(true)) {
      unlock();
      throw inUse;
    }
    for (const other of others) rmSync(join(folder, other), { force: true });
    return unlock;
  } finally {
    if (shortcut) rmSync(shortcut);
  }
}

async function lockByPipe(folder: string, inUse: StartupError): Promise<() => void> {
  const digest = createHash('sha256').update(realpathSync(folder).toLowerCase()).digest('hex');
  try {
    const server = await listen(`\\\\.\\pipe\\ballast-${digest}`);
    return () => server.close();
  } catch (error) {
    throw systemCodeOf(error) === 'EADDRINUSE' ? inUse : error;
  }
}

async function listen(path: string): Promise<Server> {
  const server = createServer((socket) => socket.destroy()).listen({ path, exclusive: true });
  await once(server, 'listening');
  return server.unref();
}

async function isListening(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    return systemCodeOf(error) !== 'ECONNREFUSED' && systemCodeOf(error) !== 'ENOENT';
  } finally {
    socket.destroy();
  }
}
