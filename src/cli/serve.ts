import { BALLAST_VERSION } from '../common/version.ts';
import { startNode } from '../server/start.ts';
import { gatherSettings, type ServeFlags } from './serve-settings.ts';

/** Serves until SIGTERM or SIGINT, then drains. */
export async function serveCommand(flags: ServeFlags): Promise<void> {
  // Further signals change nothing: under npm, one Ctrl-C arrives twice, and draining has its own time limit.
  const stopAsked = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  const server = await startNode(await gatherSettings(flags, process.env));
  console.log(`Ballast ${BALLAST_VERSION} is ready at ${server.url}`);
  await stopAsked;
  await server.close();
}
