import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { BALLAST_VERSION } from '../common/version.ts';
import { CONSOLE_PATH } from '../server/console.ts';
import type { RunningServer } from '../server/running-server.ts';
import { startNode } from '../server/start.ts';
import { readSetting, type Settings } from '../settings/settings.ts';
import { gatherSettings, type ServeFlags } from './serve-settings.ts';

/** In the data folder of a running server: its URL, for the other commands. */
export const ADDRESS_FILE = 'address';

export async function serveCommand(flags: ServeFlags): Promise<void> {
  await serveUntilStopped(await gatherSettings(flags, process.env));
}

/** Serves until SIGTERM or SIGINT, then drains. `prepare` runs before it says that it is ready. */
export async function serveUntilStopped(
  settings: Settings,
  prepare?: (server: RunningServer) => Promise<void>,
): Promise<void> {
  // Further signals change nothing: under npm, one Ctrl-C arrives twice, and draining has its own time limit.
  const stopAsked = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  const server = await startNode(settings);
  const address = readSetting(settings, 'cluster.url')
    ? undefined
    : join(readSetting(settings, 'path.data'), ADDRESS_FILE);
  try {
    // A full disk must not keep it from serving.
    if (address) await writeFile(address, `${server.url}\n`).catch(() => undefined);
    const isReady = await Promise.race([
      Promise.resolve(prepare?.(server)).then(() => true),
      stopAsked.then(() => false),
    ]);
    if (isReady)
      console.log(
        `Ballast ${BALLAST_VERSION} is ready at ${server.url}\nIts console is at ${server.url}${CONSOLE_PATH}`,
      );
    await stopAsked;
  } finally {
    if (address) await rm(address, { force: true });
    await server.close();
  }
}
