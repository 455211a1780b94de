import { fileURLToPath } from 'node:url';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { request, spawnProcess } from '../../support/ballast.ts';
import { launchChromium } from '../browser.ts';
import { serve } from '../../support/client.ts';
import { realModels } from '../../support/minilm.ts';
import { run } from '../run.ts';

const EXAMPLE = fileURLToPath(new URL('../../../examples/product-search', import.meta.url));

let ballast;
let url;
let browser;
let page;
beforeAll(async () => {
  await run('npm', 'ci', '--prefix', EXAMPLE, '--ignore-scripts', '--no-audit', '--no-fund');
  await run('npm', 'run', 'build', '--prefix', EXAMPLE);
  ballast = await serve({ args: ['--models', await realModels()] });
  url = await spawnProcess(
    [process.execPath, '--import', 'tsx', 'server/main.ts'],
    { BALLAST_URL: ballast.url, PORT: '0' },
    EXAMPLE,
  ).ready();
  browser = await launchChromium();
});
beforeEach(async () => {
  page = await browser.newPage();
  await page.goto(url);
  await expect.poll(status).toBe('40 products');
});

const status = () => page.locator('main > p').textContent();
const box = () => page.getByRole('combobox');
async function names() {
  await page.locator('main[aria-busy=false]').waitFor();
  return page.getByRole('heading', { level: 2 }).allTextContents();
}

test('typing asks once it pauses, and a suggestion is taken by keyboard', async () => {
  const asked = [];
  page.on('request', (each) => asked.push(new URL(each.url()).searchParams.get('q')));
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(60_000);
  await box().pressSequentially('rain ja');
  await page.clock.resume();
  await expect.poll(() => page.getByRole('option').count()).toBe(3);
  expect(asked).toEqual(['rain ja', 'rain ja']);
  const second = await page.getByRole('option').nth(1).textContent();
  for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await box().press(key);
  expect([await box().inputValue(), await page.getByRole('option').count()]).toEqual([second, 0]);
});

test('it forgives typing errors, and finds by meaning', async () => {
  await box().fill('hedphones');
  expect((await names()).slice(0, 2).sort()).toEqual(['Noise-Cancelling Headphones', 'Studio Headphones']);
  await box().fill('my spine hurts when sitting');
  expect((await names())[0]).toBe('Ergonomic Chair');
  await box().fill('<img src=x> zzzqqq');
  await expect.poll(status).toBe('Nothing was found');
});

test('a facet narrows the products to its count, and keeps its other values', async () => {
  await page.getByLabel('Audio 6').check();
  await expect.poll(status).toBe('6 products');
  await page.getByLabel('Kitchen 9').check();
  await page.getByLabel('Quillon 3').check();
  expect((await names()).sort()).toEqual(['Portable Speaker', 'Studio Headphones', 'Turntable']);
});

test('stock, budget and starred brands change the order, and are remembered', async () => {
  const jackets = async () => {
    await box().fill('rain jacket');
    await box().press('Escape');
    return (await names()).filter((name) => name.includes('Rain')).map((name) => name.split(' ')[0]);
  };
  expect((await jackets())[2]).toBe('Storm');
  await page.getByRole('button', { name: 'Prefer Fjellvik' }).first().click();
  expect(await jackets()).toEqual(['Trail', 'City', 'Storm']);
  await page.getByLabel('Budget').fill('70');
  await page.reload();
  expect(await jackets()).toEqual(['City', 'Trail', 'Storm']);
});

test('REST and GraphQL agree, and a server that is gone is said to be', async () => {
  const { json: rest } = await request(url, 'GET', '/api/search?q=cofee&brand=Copperleaf');
  const query =
    '{ search(q: "cofee", brand: ["Copperleaf"], budget: null) { total products { name } } suggest(q: "turn") }';
  expect(rest.products.map(({ name }) => name)).toContain('Espresso Machine');
  expect((await request(url, 'POST', '/graphql', { query })).json.data).toEqual({
    search: { total: rest.total, products: rest.products.map(({ name }) => ({ name })) },
    suggest: ['Turntable'],
  });
  expect((await request(url, 'GET', '/api/search?page=x')).status).toBe(400);
  await ballast.kill();
  await box().fill('tent');
  await expect.poll(status).toBe('The search server did not answer');
});
