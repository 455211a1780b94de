import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MongoClient } from 'mongodb';
import { onCleanUp, spawnProcess, tempFolder } from '../../support/ballast.ts';
import { cachedAt } from '../../support/cache.ts';
import { freePorts } from '../../support/ports.ts';
import { run } from '../run.ts';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const POM = `<project><modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>test</artifactId><version>1</version>
<dependencies><dependency><groupId>de.bwaldvogel</groupId><artifactId>mongo-java-server</artifactId><version>1.47.0</version></dependency></dependencies></project>`;

/** Starts a server on a free port. `restart` kills it and starts it again there. */
async function start(commandFor: (port: string, folder: string) => string[], prepare = undefined) {
  const [[port], folder] = [await freePorts(1), tempFolder()];
  let running = spawnProcess(commandFor(`${port}`, folder));
  const address = `mongodb://127.0.0.1:${port}`;
  const client = await new MongoClient(address, { directConnection: true, serverSelectionTimeoutMS: 60_000 }).connect();
  onCleanUp(() => client.close());
  await prepare?.(client, port);
  const restart = async () => {
    await running.kill('SIGKILL');
    running = spawnProcess(commandFor(`${port}`, folder));
  };
  return { address, client, restart };
}

export async function mongoJavaServer() {
  const jars = await cachedAt('mongo-java-server', async (folder) => {
    mkdirSync(folder);
    writeFileSync(join(folder, 'pom.xml'), POM);
    await run(
      'mvn',
      '-q',
      '-B',
      '-f',
      join(folder, 'pom.xml'),
      'dependency:copy-dependencies',
      `-DoutputDirectory=${folder}`,
    );
  });
  return start((port) => ['java', '-cp', join(jars, '*'), here('Imitation.java'), port]);
}

export async function ferretDb() {
  const built = await cachedAt('ferretdb', async (folder) => {
    cpSync(here('ferretdb'), folder, { recursive: true });
    for (const step of [
      ['mod', 'init', 'ferretdb'],
      ['get', 'github.com/FerretDB/FerretDB/ferretdb@v1.24.2'],
      ['build'],
    ])
      await run('go', '-C', folder, ...step);
  });
  return start((port, folder) => [join(built, 'ferretdb'), `127.0.0.1:${port}`, folder]);
}

/** A replica set of one, since only those have change streams. */
export function mongod() {
  const initiate = async (client, port) => {
    await client
      .db('admin')
      .command({ replSetInitiate: { _id: 'one', members: [{ _id: 0, host: `127.0.0.1:${port}` }] } });
    while (!(await client.db('admin').command({ hello: 1 })).isWritablePrimary)
      await new Promise((resolve) => setTimeout(resolve, 100));
  };
  const flags = ['--bind_ip', '127.0.0.1', '--nounixsocket', '--replSet', 'one', '--quiet'];
  return start((port, folder) => [process.env.MONGOD, '--port', port, '--dbpath', folder, ...flags], initiate);
}
