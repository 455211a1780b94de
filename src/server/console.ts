import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Call, Reply } from '../backend/backend.ts';
import { ApiError } from '../common/errors.ts';

export const CONSOLE_PATH = '/_console';

/** By the name in the URL: the built file, and its type. They hold nothing of the user's, and so need no login. */
const FILES = new Map([
  ['app.js', ['console/app.js', 'text/javascript']],
  ['app.css', ['console/app.css', 'text/css']],
  ['icon.svg', ['console/icon.svg', 'image/svg+xml']],
  ['earthquakes.ndjson', ['demo/earthquakes.ndjson', 'text/plain']],
  ['foods.ndjson', ['demo/foods.ndjson', 'text/plain']],
]);

/** Java's own client says that it takes HTML too, and then `image/gif`. */
export function isBrowserAtFrontPage({ action, method, url, headers: { accept = '' } }: Call): boolean {
  return action === 'info' && method === 'GET' && url === '/' && /^text\/html(?!, image\/gif)/.test(accept);
}

export const TO_CONSOLE: Reply = { status: 302, headers: { location: CONSOLE_PATH, vary: 'Accept' }, body: '' };

export async function consoleFile({ params: { file } }: Call): Promise<Reply> {
  if (file === undefined) return page();
  const [built, type] = FILES.get(file) ?? [];
  if (built === undefined) throw new ApiError('resource_not_found_exception', `the console has no file [${file}]`);
  return {
    status: 200,
    headers: headersFor(type),
    body: await readFile(createRequire(import.meta.url).resolve(`#built/${built}`)),
  };
}

/** The editor writes a style sheet of its own, which the nonce lets in. */
function page(): Reply {
  const nonce = randomBytes(16).toString('base64');
  const policy = `default-src 'none'; script-src 'self'; style-src 'self' 'nonce-${nonce}'; img-src 'self' blob:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'`;
  const body = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Ballast</title>
<link rel="icon" href="${CONSOLE_PATH}/icon.svg">
<link rel="stylesheet" href="${CONSOLE_PATH}/app.css" nonce="${nonce}">
<script type="module" src="${CONSOLE_PATH}/app.js"></script>
<noscript>The console needs JavaScript.</noscript>
<div id="root"></div>
</html>
`;
  return { status: 200, headers: { ...headersFor('text/html'), 'content-security-policy': policy }, body };
}

function headersFor(type: string): Reply['headers'] {
  return {
    'content-type': `${type}; charset=utf-8`,
    'cache-control': 'no-cache',
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
  };
}
