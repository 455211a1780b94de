import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';

const LOOKS = [
  ['laptop', 'light', { width: 1280, height: 800 }],
  ['laptop', 'dark', { width: 1280, height: 800 }],
  ['phone', 'dark', { width: 390, height: 800 }],
  ['phone', 'light', { width: 390, height: 800 }],
];

/** Opens a screen. The test fails if the page throws, breaks its security policy, or asks another host for anything. */
export async function visit(browser, url, screen = '') {
  const context = await browser.newContext({
    viewport: LOOKS[0][2],
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  context.setDefaultTimeout(Number(process.env.CONSOLE_PATIENCE ?? 30_000));
  const page = await context.newPage();
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('dialog', (dialog) => faults.push(`A script ran: ${dialog.message()}`));
  page.on('console', (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()));
  page.on(
    'request',
    (request) => request.url().startsWith(url) || request.url().startsWith('data:') || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(screen ? `${url}/_console#/${screen}` : url);

  const button = (name, within = page) => within.getByRole('button', { name, exact: true });
  const text = (locator = page.getByRole('main')) => locator.innerText();
  return {
    page,
    button,
    text,
    shows: (what, locator?) => expect.poll(() => text(locator)).toMatch(what),
    table: (name) => page.getByRole('group', { name, exact: true }),
    open: (name) => page.getByRole('link', { name, exact: true }).first().click(),
    confirm: (verb) => button(verb, page.getByRole('dialog')).click(),
    /** Nothing may make the page wider than the window. With CONSOLE_PICTURES, a picture of each look is kept there. */
    async fits(name) {
      for (const [device, colorScheme, size] of [...LOOKS.slice(1), LOOKS[0]]) {
        await page.setViewportSize(size);
        await page.emulateMedia({ colorScheme });
        await expect
          .poll(() => page.evaluate('document.documentElement.scrollWidth'), { message: name })
          .toBeLessThanOrEqual(size.width);
        const folder = process.env.CONSOLE_PICTURES;
        if (folder)
          await page.screenshot({ path: join(folder, `${name}-${device}-${colorScheme}.png`), fullPage: true });
      }
    },
  };
}
