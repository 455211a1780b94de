import { beforeAll, expect, test } from 'vitest';
import { launchChromium } from '../browser.ts';
import { basic, clientOf, serve } from '../../support/client.ts';
import { node } from '../../support/replication.ts';
import { visit } from './visit.ts';

let browser;
beforeAll(async () => void (browser = await launchChromium()));

test('an index is frozen, archived, restored and unfrozen', async () => {
  const server = await node();
  await server.fill('events', [500]);
  const { button, confirm, shows, fits } = await visit(browser, server.url, 'indices?index=events');
  for (const [verb, outcome] of [
    ['Freeze', 'is frozen'],
    ['Archive', 'is archived'],
    ['Restore', 'is restored and open'],
    ['Unfreeze', 'is local and writable'],
  ]) {
    await button(verb).click();
    await confirm(verb);
    await shows(`The index ${outcome}`);
    await fits(`index-${verb}`);
  }
  await server.ok('PUT /events/_doc/more?refresh', {});
  expect(await server.count('events')).toBe(501);
});

test('followers show their lag, and are promoted', async () => {
  const [leader, follower] = await Promise.all([node(), node()]);
  await leader.fill('events', [100]);
  await follower.link('leader', leader.door.url);
  await follower.follow('events', 'copy');
  const { button, confirm, shows, table, fits } = await visit(browser, follower.url, 'replication');
  await shows(/copy\s+events\s+files\s+[\d.]+ m?s/, table('Followers of leader'));
  await fits('replication');
  await button('Promote this server').click();
  await confirm('Promote');
  await shows('nothing was lost', table('Promoted from leader'));
  expect((await follower.send('PUT /copy/_doc/new', {})).status).toBe(201);
});

test('it asks for a login, by keyboard alone, and offers what the roles allow', async () => {
  const [server, password] = [await serve(), 'pässword: long'];
  for (const index of ['open', 'secret']) await server.ok(`PUT /${index}/_doc/1?refresh`, { text: index });
  await server.ok('PUT /_security/user/root', { password, roles: ['admin'] });
  const root = clientOf(server.url, basic('root', password));
  await root.ok('PUT /_security/user/reader', { password, roles: ['read:open'] });
  await root.ok('PUT /_security/user/watcher', { password, roles: ['monitor'] });

  const { page, shows, button, open, text, fits, table } = await visit(browser, server.url);
  const screens = () => page.getByRole('navigation', { name: 'Screens' }).getByRole('link').allTextContents();
  const logIn = async (name, secret) => {
    await page.getByLabel('User').fill(name);
    await page.keyboard.press('Tab');
    await page.keyboard.type(`${secret}\n`);
  };
  await logIn('reader', 'wrong');
  await page.getByRole('alert').waitFor();
  await fits('login');
  await logIn('reader', password);
  await shows('1 hit');
  expect(await screens()).toEqual(['Search', 'Dev Tools', 'Indices']);
  await open('Indices');
  expect(await text(table('Indices'))).not.toContain('secret');
  await open('open');
  expect(await button('Delete').isDisabled()).toBe(true);

  await button('Log out').click();
  await logIn('watcher', password);
  for (const [screen, sign] of [
    ['Overview', 'Health'],
    ['Indices', 'secret'],
    ['Lifecycle', 'no policies'],
    ['Replication', 'no leader'],
    ['Protection', 'Top clients'],
  ]) {
    await open(screen);
    await shows(sign);
    expect(await page.getByRole('alert').allTextContents(), screen).toEqual([]);
  }
  expect(await button('Block all clients').count()).toBe(0);
});

test('a screen says that the server is gone, and recovers when it is back', async () => {
  const server = await node();
  const { shows, page } = await visit(browser, server.url, 'indices');
  await shows('There are no indices yet');
  await server.kill();
  await shows('The server does not answer');
  await server.start();
  await expect.poll(() => page.getByRole('alert').count()).toBe(0);
});
