import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, realpathSync, rmSync, symlinkSync, unlinkSync } from 'node:fs';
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
/** A socket's whole path must fit in about a hundred bytes. A longer one is cut short without an error. */
const LONGEST_FOLDER = 70;

/** Returns the function that unlocks it. */
export async function lockFolder(folder: string): Promise<() => void> {
  const inUse = new StartupError(`The data folder ${folder} is in use by another Ballast server.`);
  if (process.platform === 'win32') return lockByPipe(folder, inUse);
  const name = `lock-${randomBytes(6).toString('hex')}.sock`;
  const shortcut = Buffer.byteLength(folder) > LONGEST_FOLDER ? newShortPath() : undefined;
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
    if (shortcut) unlinkSync(shortcut);
  }
}

function newShortPath(): string {
  const name = `ballast-${randomBytes(6).toString('hex')}`;
  const path = join(tmpdir(), name);
  return Buffer.byteLength(path) > LONGEST_FOLDER ? join('/tmp', name) : path;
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
  // Another user's server must be able to find out that this one has died.
  const server = createServer((socket) => socket.destroy()).listen({ path, exclusive: true, writableAll: true });
  await once(server, 'listening');
  // A failure to accept a newcomer's connection changes nothing: it has seen that someone listens.
  return server.on('error', () => undefined).unref();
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
