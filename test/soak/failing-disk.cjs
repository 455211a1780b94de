// Loaded into every thread of a server. While the file FAULT_FILE names a fault, the disk has it.
const fs = process.getBuiltinModule('node:fs');

/** The calls that fail, how often, and with which code. */
const FAULTS = { full: [/write/, 1, 'ENOSPC'], writes: [/write|rename/, 0.1, 'EIO'], syncs: [/sync/, 0.1, 'EIO'] };

function faultOf(call) {
  let name;
  try {
    name = fs.readFileSync(process.env.FAULT_FILE, 'utf8');
  } catch {
    return undefined;
  }
  const [calls, chance, code] = FAULTS[name] ?? [];
  return calls?.test(call) && Math.random() < chance
    ? Object.assign(new Error(`${code}: an injected fault`), { code })
    : undefined;
}

function failing(call, real) {
  return function (...args) {
    const fault = faultOf(call);
    if (fault) throw fault;
    return real.apply(this, args);
  };
}

const rejecting =
  (call, real) =>
  async (...args) =>
    failing(call, real)(...args);
const { writeSync, promises } = fs;
const { open } = promises;

fs.writeSync = (descriptor, bytes, offset, length, position) => {
  const fault = descriptor > 2 && length !== undefined && faultOf('write');
  const written = writeSync(descriptor, bytes, offset, fault ? length >> 1 : length, position);
  if (fault) throw fault;
  return written;
};
for (const name of ['fsync', 'fdatasync']) {
  const real = fs[name];
  fs[name] = (descriptor, done) => real(descriptor, (error) => done(error ?? faultOf('sync') ?? null));
  fs[`${name}Sync`] = failing('sync', fs[`${name}Sync`]);
}
promises.rename = rejecting('rename', promises.rename);
promises.open = async (...args) => {
  const handle = await open(...args);
  for (const [name, call] of Object.entries({ write: 'write', writeFile: 'write', sync: 'sync', datasync: 'sync' }))
    handle[name] = rejecting(call, handle[name].bind(handle));
  return handle;
};
process.getBuiltinModule('node:module').syncBuiltinESMExports();
