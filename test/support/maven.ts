import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const run = promisify(execFile);

/** Gets a zip or jar by its Maven coordinates and unpacks it into `folder`. Needs `mvn` and `unzip`. */
export async function unpackArtifact(artifact: string, folder: string): Promise<void> {
  const downloads = await mkdtemp(join(tmpdir(), 'ballast-maven-'));
  try {
    await run('mvn', ['-q', '-B', 'dependency:copy', `-Dartifact=${artifact}`, '-DoutputDirectory=.'], {
      cwd: downloads,
    });
    const [archive] = (await readdir(downloads)).filter((name) => /\.(zip|jar)$/.test(name));
    await mkdir(folder, { recursive: true });
    await run('unzip', ['-q', '-o', join(downloads, archive), '-d', folder]);
  } catch (cause) {
    throw new Error(`Could not get ${artifact}; this needs Maven and unzip`, { cause });
  } finally {
    await rm(downloads, { recursive: true, force: true });
  }
}
