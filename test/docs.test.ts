import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { renderSettingsPage } from '../scripts/settings-page.ts';
import { BALLAST_VERSION } from '../src/common/version.ts';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

function pagesIn(folder: string): string[] {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return path.endsWith('.md') ? [path] : [];
    return /^(\.|node_modules$|dist$|data$)/.test(entry.name) ? [] : pagesIn(path);
  });
}

function proseOf(page: string) {
  return readFileSync(join(ROOT, page), 'utf8').replace(/^```[^]*?^```/gm, '');
}

function anchorsOf(page: string) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function brokenLinks(page: string, prose = proseOf(page)) {
  const links = prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: (\S+)/gm);
  return [...links]
    .map(([, inline, reference]) => inline ?? reference)
    .filter((link) => {
      if (/^\w+:/.test(link)) return false;
      const [path, anchor] = decodeURI(link).split('#');
      const target = path === '' ? page : join(dirname(page), path);
      if (!existsSync(join(ROOT, target))) return true;
      return anchor !== undefined && target.endsWith('.md') && !anchorsOf(target).includes(anchor);
    });
}

test('the link check finds missing files and headings', () => {
  const prose = '[a](../LICENSE) [b](gone.md) [c](#node-settings) [d](settings.md#gone) [e](https://example.com/x)';
  expect(brokenLinks('docs/settings.md', prose)).toEqual(['gone.md', 'settings.md#gone']);
});

test.each(pagesIn('.'))('the links in %s resolve', (page) => {
  expect(brokenLinks(page)).toEqual([]);
});

test('docs/settings.md is current; `npm run docs:settings` rewrites it', async () => {
  await expect(await renderSettingsPage()).toMatchFileSnapshot('../docs/settings.md');
});

test('the version is that of package.json', () => {
  expect(BALLAST_VERSION).toBe(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version);
});
