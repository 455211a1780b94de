import { execFileSync, spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { cp, mkdir, mkdtemp, open, readFile, rename, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { unpackArtifact } from './maven.ts';
import { freePorts } from './ports.ts';

const VERSION = '3.5.0';
const OLDEST_JAVA = 21;
const START_TIMEOUT_MS = 240_000;

export interface OpenSearchOptions {
  /** As Java writes it, such as `2g`. */
  readonly heap?: string;
  readonly settings?: Readonly<Record<string, string | number | boolean | undefined>>;
}

export interface OpenSearch {
  readonly url: string;
  /** Unknown for a node that was running already, as is `data`. */
  readonly pid?: number;
  readonly data?: string;
  /** Ends the node and deletes its data. A node that was running already is left alone. */
  stop(): Promise<void>;
}

/** Starts one OpenSearch node with the k-NN plug-in on free loopback ports, unless OPENSEARCH_URL names a running one. */
export async function startOpenSearch(options: OpenSearchOptions = {}): Promise<OpenSearch> {
  const url = process.env.OPENSEARCH_URL;
  return url ? { url, stop: async () => {} } : startNode(options);
}

/** Starts the nodes of one cluster, each of which may lead it. */
export async function startOpenSearchNodes(
  count: number,
  { heap, settings }: OpenSearchOptions,
): Promise<OpenSearch[]> {
  await install();
  const ports = await freePorts(count);
  const shared = {
    'discovery.type': undefined,
    'discovery.seed_hosts': ports.map((port) => `127.0.0.1:${port}`).join(),
    'cluster.initial_cluster_manager_nodes': ports.map((port) => `node-${port}`).join(),
    ...settings,
  };
  return Promise.all(
    ports.map((port) =>
      startNode({ heap, settings: { ...shared, 'node.name': `node-${port}`, 'transport.port': port } }),
    ),
  );
}

async function startNode({ heap = '1g', settings }: OpenSearchOptions): Promise<OpenSearch> {
  const javaHome = findJavaHome();
  const home = await install();
  const folder = await mkdtemp(join(tmpdir(), 'ballast-opensearch-node-'));
  await cp(join(home, 'config'), join(folder, 'config'), { recursive: true });
  for (const name of ['data', 'logs', 'tmp', 'repositories']) await mkdir(join(folder, name));
  const user = unprivilegedUser();
  if (user) execFileSync('chown', ['-R', `${user.uid}:${user.gid}`, folder]);

  const flags = Object.entries({
    'discovery.type': 'single-node',
    'network.host': '127.0.0.1',
    'http.port': 0,
    'transport.port': 0,
    'node.portsfile': true,
    'path.data': join(folder, 'data'),
    'path.repo': join(folder, 'repositories'),
    'path.logs': join(folder, 'logs'),
    'cluster.routing.allocation.disk.threshold_enabled': false,
    ...settings,
  }).flatMap(([name, value]) => (value === undefined ? [] : [`-E${name}=${value}`]));
  const output = await open(join(folder, 'output.log'), 'w');
  const child = spawn(join(home, 'bin', 'opensearch'), flags, {
    ...user,
    cwd: folder,
    stdio: ['ignore', output.fd, output.fd],
    env: {
      ...process.env,
      OPENSEARCH_JAVA_HOME: javaHome,
      OPENSEARCH_PATH_CONF: join(folder, 'config'),
      OPENSEARCH_TMPDIR: join(folder, 'tmp'),
      OPENSEARCH_JAVA_OPTS: `-Xms${heap} -Xmx${heap}`,
    },
  });
  const exited = once(child, 'exit');
  const kill = (): boolean => child.kill('SIGKILL');
  process.once('exit', kill);
  await output.close();

  const stop = async (): Promise<void> => {
    process.off('exit', kill);
    kill();
    await exited;
    await rm(folder, { recursive: true, force: true });
  };
  try {
    return { url: await untilReady(child, folder), pid: child.pid, data: join(folder, 'data'), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Unpacks the distribution once, into the temporary folder, where an unprivileged user can reach it. */
async function install(): Promise<string> {
  const home = join(tmpdir(), `ballast-opensearch-${VERSION}-${process.getuid?.()}`);
  if (existsSync(home)) return home;
  const draft = await mkdtemp(`${home}-partial-`);
  try {
    const unpacked = join(draft, `opensearch-${VERSION}`);
    await unpackArtifact(`org.opensearch.distribution.integ-test-zip:opensearch:${VERSION}:zip`, draft);
    await unpackArtifact(`org.opensearch.plugin:opensearch-knn:${VERSION}.0:zip`, join(unpacked, 'plugins', 'knn'));
    execFileSync('chmod', ['-R', 'a+rX', unpacked]);
    // The JVM opens its garbage collection log here, whatever `path.logs` says.
    execFileSync('chmod', ['a+w', join(unpacked, 'logs')]);
    await rename(unpacked, home).catch((error: unknown) => {
      if (!existsSync(home)) throw error; // Otherwise another run installed it meanwhile.
    });
    return home;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

function findJavaHome(): string {
  const within = (folder: string, suffix: string): string[] =>
    existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name, suffix)) : [];
  const homes = [
    process.env.JAVA_HOME,
    ...within('/usr/lib/jvm', ''),
    ...within('/Library/Java/JavaVirtualMachines', 'Contents/Home'),
  ];
  for (const java of [...homes.flatMap((home) => (home ? join(home, 'bin', 'java') : [])), 'java']) {
    const properties = spawnSync(java, ['-XshowSettings:properties', '-version'], { encoding: 'utf8' }).stderr ?? '';
    const version = Number(/java\.specification\.version = (\d+)/.exec(properties)?.[1]);
    const home = /java\.home = (.+)/.exec(properties)?.[1];
    if (home && version >= OLDEST_JAVA) return home;
  }
  throw new Error(`OpenSearch needs Java ${OLDEST_JAVA} or newer: install one, or set JAVA_HOME`);
}

/** OpenSearch refuses to run as root. */
function unprivilegedUser(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string): number => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

async function untilReady(child: ChildProcess, folder: string): Promise<string> {
  const portsFile = join(folder, 'logs', 'http.ports');
  const deadline = Date.now() + START_TIMEOUT_MS;
  while (child.exitCode === null && child.signalCode === null && Date.now() < deadline) {
    if (existsSync(portsFile)) {
      const url = `http://${(await readFile(portsFile, 'utf8')).split('\n')[0]}`;
      const health = await fetch(`${url}/_cluster/health?wait_for_status=green&timeout=5s`);
      await health.arrayBuffer();
      if (health.ok) return url;
    }
    await sleep(200);
  }
  const output = await readFile(join(folder, 'output.log'), 'utf8');
  throw new Error(`OpenSearch did not start. Its last output:\n${output.slice(-4000)}`);
}
