import { spawnProcess } from '../support/ballast.ts';

/** Runs a command to its end and returns its output. If it fails, so does the test, with that output. */
export async function run(...command: string[]) {
  const running = spawnProcess(command);
  const { code } = await running.exited;
  if (code !== 0) throw new Error(`${command.join(' ')} exited with ${code}:\n${running.output()}`);
  return running.output();
}
