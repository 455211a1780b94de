import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { onCleanUp } from '../support/ballast.ts';

/** The system's Chromium, or the one that CHROMIUM names. */
export async function launchChromium() {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });
  onCleanUp(() => browser.close());
  return browser;
}
