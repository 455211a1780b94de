import { basename } from 'node:path';

// Stands between the code under test and the real disk, in test files that say:
//   vi.mock('node:fs', async (real) => (await import('./faulty-disk.ts')).wrapFs(await real()));
//   vi.mock('node:fs/promises', async (real) => (await import('./faulty-disk.ts')).wrapPromises(await real()));

export const disk = {
  /** Is told of each call first. It may throw, or hold an asynchronous call up by returning a promise. */
  before: (_call: string, _path: string): unknown => undefined,
  /** For each file, how many bytes a power cut would leave. */
  syncedBytes: new Map<string, number>(),
  descriptors: new Map<number, string>(),

  heal() {
    disk.before = () => undefined;
  },

  /** Fails the calls of one kind whose file name matches, until `heal`. */
  fail(call: string, name: RegExp, code: string) {
    disk.before = (made, path) => {
      if (made === call && name.test(basename(path))) throw systemError(code);
    };
  },

  /** Holds the asynchronous calls of one kind up until the returned function is called. */
  hold(call: string) {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    disk.before = (made) => (made === call ? released : undefined);
    return () => (disk.heal(), release());
  },

  openIn: (folder: string) => [...disk.descriptors.values()].filter((path) => path.startsWith(folder)),
};

export function systemError(code: string) {
  return Object.assign(new Error(`${code}: an injected fault`), { code });
}

export function wrapFs(fs) {
  const pathOf = (descriptor) => disk.descriptors.get(descriptor) ?? '';
  const syncing = (call) => (descriptor, done) => {
    const [path, { size }] = [pathOf(descriptor), fs.fstatSync(descriptor)];
    (async () => {
      await disk.before(call, path);
      disk.syncedBytes.set(path, Math.max(size, disk.syncedBytes.get(path) ?? 0));
    })().then(() => setImmediate(done), done);
  };
  return {
    ...fs,
    openSync(path, flags) {
      disk.before('open', path);
      const descriptor = fs.openSync(path, flags);
      disk.descriptors.set(descriptor, path);
      return descriptor;
    },
    closeSync(descriptor) {
      disk.descriptors.delete(descriptor);
      fs.closeSync(descriptor);
    },
    writeSync(descriptor, bytes, offset, length, position) {
      try {
        disk.before('write', pathOf(descriptor));
      } catch (error) {
        fs.writeSync(descriptor, bytes, offset, length >> 1, position);
        throw error;
      }
      return fs.writeSync(descriptor, bytes, offset, length, position);
    },
    ftruncateSync: (descriptor, size) => (
      disk.before('truncate', pathOf(descriptor)),
      fs.ftruncateSync(descriptor, size)
    ),
    rmSync: (path, options) => (disk.before('rm', path), fs.rmSync(path, options)),
    fdatasync: syncing('fdatasync'),
    fsync: syncing('fsync'),
    fdatasyncSync(descriptor) {
      disk.before('fdatasyncSync', pathOf(descriptor));
      disk.syncedBytes.set(pathOf(descriptor), fs.fstatSync(descriptor).size);
    },
  };
}

export function wrapPromises(fs) {
  return {
    ...fs,
    async open(path, flags) {
      await disk.before('open', path);
      const handle = await fs.open(path, flags);
      return {
        close: () => handle.close(),
        writeFile: async (bytes) => (await disk.before('write', path), handle.writeFile(bytes)),
        async sync() {
          await disk.before('fsync', path);
          disk.syncedBytes.set(path, (await handle.stat()).size);
        },
      };
    },
    async rename(from, to) {
      await disk.before('rename', from);
      await fs.rename(from, to);
      disk.syncedBytes.set(to, disk.syncedBytes.get(from) ?? 0);
    },
  };
}
