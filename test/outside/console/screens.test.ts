import { execFileSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from 'vitest';
import { onCleanUp, spawnBallast } from '../../support/ballast.ts';
import { launchChromium } from '../browser.ts';
import { bulkOf, clientOf } from '../../support/client.ts';
import { startOpenSearch } from '../../support/opensearch.ts';
import { colourModel, modelsFolder, picture, textModel } from '../../support/small-models.ts';
import { visit } from './visit.ts';

const MARKUP = '<img src=x onerror=alert(1)>';
const SLOW = "long s = 0; for (int i = 0; i < 400000; i++) { s = s * 31 + s % 7 + i } return s != doc['n'].value";

let browser;
beforeAll(async () => void (browser = await launchChromium()));

describe.each(['engine', 'cluster'])('on the %s', (backend) => {
  let server;
  const at = (screen?) => visit(browser, server.url, screen);
  const hitIds = (page) => page.getByRole('list', { name: 'Hits' }).getByRole('link').allTextContents();

  beforeAll(async () => {
    const cluster = backend === 'cluster' ? await startOpenSearch() : undefined;
    onCleanUp(() => cluster?.stop());
    const models = modelsFolder({ small: textModel(), colours: colourModel() });
    const args = ['--models', models, '-E', 'plugins.index_state_management.job_interval=1s'];
    const { url } = await spawnBallast({ args: cluster ? [...args, '--cluster', cluster.url] : args });
    server = clientOf(url);
  });

  test('a browser is led from the root to sample data, and on to searching it', async () => {
    const { page, button, shows, open, fits, text } = await at();
    expect(page.url()).toBe(`${server.url}/_console`);
    await shows('This server has no data yet');
    await fits(`${backend}-empty`);
    await button('Load earthquakes').click();
    await open('Search earthquakes');
    const all = await server.count('earthquakes');
    const hits = async () => Number((await text(page.getByRole('status').first())).replace(/ hits?.*|,/g, ''));
    await expect.poll(hits).toBe(all);

    await page.getByLabel('Words').fill('alaska');
    await page.keyboard.press('Enter');
    const inAlaska = await server.ok('GET /earthquakes/_count?q=alaska');
    await expect.poll(hits).toBe(inAlaska.count);
    expect(await page.locator('mark').first().textContent()).toBe('Alaska');
    await fits(`${backend}-search`);

    const { x, y, width, height } = await page.locator('.u-over').boundingBox();
    await page.mouse.move(x + width / 4, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width / 2, y + height / 2, { steps: 5 });
    await page.mouse.up();
    await expect.poll(hits).toBeLessThan(inAlaska.count / 2);
    const facet = page.getByLabel('Facets').getByRole('button').last();
    const inFacet = Number((await text(facet)).split(/\s/).at(-1));
    await facet.click();
    await expect.poll(hits).toBe(inFacet);

    const [id] = await hitIds(page);
    await open(id);
    await page.reload();
    await shows((await server.ok(`GET /earthquakes/_doc/${id}`))._source.place, page.getByRole('dialog'));
    await fits(`${backend}-document`);
    await page.keyboard.press('Escape');
    await expect.poll(hits).toBe(inFacet);

    await page.getByLabel('Words').fill('place:(');
    await page.keyboard.press('Enter');
    await shows(/parse/i, page.getByRole('alert'));
    await open('Overview');
    const searches = page.getByRole('region', { name: 'Searches', exact: true });
    await expect.poll(() => server.ok('GET /earthquakes/_search').then(() => text(searches))).toMatch(/[1-9]/);
    await fits(`${backend}-overview`);
  });

  test('a file becomes an index, and its markup stays text', async () => {
    const { page, shows, confirm, open, button } = await at('overview');
    await button('Add data').click();
    const choose = (content) =>
      page
        .locator('input[type=file]')
        .setInputFiles({ name: 'My Notes.csv', mimeType: 'text/csv', buffer: Buffer.from(content) });
    await choose('a,b\n1,2,3');
    await shows('Row 2 has more values');
    await choose(`_id,${MARKUP},price\n<b>/?#,hello ${MARKUP},1\n2,hello ${MARKUP},2.5\n`);
    await confirm('Load');
    await open('Search my-notes');
    await page.getByLabel('Words').fill('onerror');
    await page.keyboard.press('Enter');
    await page.locator('mark').first().waitFor();
    await shows(`hello ${MARKUP}`, page.getByRole('list', { name: 'Hits' }));
    await open('<b>/?#');
    await shows(MARKUP, page.getByRole('dialog'));
    expect(await page.locator('main img:not(.cm-widgetBuffer), main b').count()).toBe(0);
    expect((await server.ok('GET /my-notes/_count?q=price:2.5')).count).toBe(1);
  });

  test('searches by meaning, by both, and by image', async () => {
    await server.ok('PUT /notes', {
      mappings: { properties: { body: { type: 'semantic_text', inference_id: 'small' } } },
    });
    await server.ok(
      'POST /notes/_bulk?refresh',
      bulkOf(3, (id) => ({ body: ['bread soup', 'ferry harbour', 'kitten dog'][id] })),
    );
    const { page } = await at('search?index=notes&mode=semantic&q=yacht');
    await expect.poll(async () => (await hitIds(page))[0]).toBe('1');
    await page.getByLabel('Words').fill('kitten');
    await page.getByLabel('Kind of search').selectOption('hybrid');
    await expect.poll(async () => (await hitIds(page))[0]).toBe('2');
    expect(await page.locator('mark').first().textContent()).toContain('kitten');

    const _meta = { image_search: { field: 'look', model_id: 'colours' } };
    await server.ok('PUT /pictures', { mappings: { _meta, properties: { look: { type: 'dense_vector', dims: 3 } } } });
    await server.ok(
      'POST /pictures/_bulk?refresh',
      bulkOf(3, (id) => ({ look: [0, 1, 2].map((i) => (i === id ? 1 : -1)) })),
    );
    await page.goto(`${server.url}/_console#/search?index=pictures&mode=image`);
    await page
      .getByLabel('Image to search by')
      .setInputFiles({ name: 'blue.png', mimeType: 'image/png', buffer: await picture([0, 0, 255]) });
    await expect.poll(async () => (await hitIds(page))[0]).toBe('2');
  });

  test('Dev Tools sends, completes, remembers and copies requests', async () => {
    const { page, shows, button, fits } = await at('dev-tools');
    const [editor, response] = [
      page.getByRole('textbox', { name: 'Requests' }),
      page.getByRole('textbox', { name: 'Response' }),
    ];
    const paste = async (text) => {
      await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
      await editor.press('Control+a');
      await editor.press('Control+v');
    };
    await paste(
      `# Two in a row\nPOST typed/_bulk?refresh\n{"index":{}}\n{"title":"""it's "quoted" """, "big": 9007199254740993}\n\nGET typed/_search\n{ // all\n"query": {"match": {"title": "it's"}}}`,
    );
    await editor.press('Control+a');
    await editor.press('Control+Enter');
    await shows(/# POST typed\/_bulk\?refresh {2}200, \d/, response);
    await editor.press('Control+End');
    await editor.press('Control+Enter');
    await shows(/^\{\s+"took"[^]*9007199254740993/, response);
    await fits(`${backend}-dev-tools`);

    await button('Copy as curl').click();
    await button('Copied').waitFor();
    const output = execFileSync('sh', ['-c', await page.evaluate('navigator.clipboard.readText()')], { stdio: 'pipe' });
    expect(JSON.parse(output).hits.hits[0]._source.title).toBe(`it's "quoted" `);

    await paste('GET ');
    await editor.pressSequentially('typed/_sea');
    await page.getByRole('option', { name: '_search', exact: true }).click();
    await editor.pressSequentially('\n{"sort": "tit');
    await page.getByRole('option', { name: /^title\.keyword/ }).waitFor();
    await page.reload();
    await button('History').click();
    await shows(/GET typed\/_search[^]*POST typed\/_bulk/, page.getByRole('dialog'));
  });

  test('an index shows its mapping, and is deleted only when its name is typed', async () => {
    await server.ok('PUT /doomed', { mappings: { properties: { colour: { type: 'keyword' } } } });
    const { page, shows, open, button, table, confirm, text } = await at('indices');
    await open('doomed');
    await shows(/colour\s+keyword/);
    await button('Delete').click();
    expect(await button('Delete', page.getByRole('dialog')).isDisabled()).toBe(true);
    await page.getByLabel('Type its name').fill('doomed');
    await confirm('Delete');
    expect(await text(table('Indices'))).not.toContain('doomed');
    expect((await server.send('HEAD /doomed')).status).toBe(404);
  });

  test('a running search is cancelled, and limits, counts and the access log work', async () => {
    await server.ok(
      'POST /numbers/_bulk?refresh',
      bulkOf(backend === 'cluster' ? 1500 : 20_000, (n) => ({ n })),
    );
    const { page, shows, button, table, fits } = await at('protection');
    await button('Count by client').click();
    await button('Record for 30 s').click();
    await button('Stop and clear').waitFor();
    const slow = server.send('POST /numbers/_search', {
      size: 0,
      query: { script: { script: SLOW } },
      aggs: { n: { terms: { field: 'n' } } },
    });
    await button('Cancel', table('Running searches')).click();
    expect((await slow).json.error.type).toBe('task_cancelled_exception');
    await shows('/numbers/_search', table('Cancelled searches'));
    await shows('/numbers/_search', table('Access log'));
    await shows('127.0.0.1', table('Top clients'));
    await fits(`${backend}-protection`);

    const limit = page.getByLabel('Time limit', { exact: true });
    await limit.fill('soon');
    await limit.press('Enter');
    await shows('soon', page.getByRole('alert'));
    await limit.fill('45s');
    await limit.press('Enter');
    await shows('Saved');
    expect(
      (await server.ok('GET /_cluster/settings?flat_settings=true')).persistent['search.isolator.time.limit'],
    ).toBe('45s');
  });

  test('a policy is drawn with the indices in each state', async () => {
    const { page, shows, fits, open, table } = await at('lifecycle');
    await shows('There are no policies');
    const states = [
      { name: 'hot', actions: [], transitions: [{ state_name: 'full', conditions: { min_doc_count: 1 } }] },
      {
        name: 'full',
        actions: [{ read_only: {} }],
        transitions: [{ state_name: 'old', conditions: { min_index_age: '30d' } }],
      },
      { name: 'old', actions: [{ delete: {} }] },
    ];
    await server.ok('PUT /_plugins/_ism/policies/logs', { policy: { default_state: 'hot', states } });
    await server.ok('PUT /logs-1/_doc/1?refresh', {});
    await server.ok('PUT /logs-2');
    await server.ok('POST /_plugins/_ism/add/logs-*', { policy_id: 'logs' });
    await shows('logs-1', page.getByRole('listitem', { name: 'full' }));
    await shows('logs-2', page.getByRole('listitem', { name: 'hot' }));
    await fits(`${backend}-lifecycle`);
    await open('Indices');
    await shows(/logs-1.*\sfull/s, table('Indices'));
    await fits(`${backend}-indices`);
  });

  test('the console goes on working while all clients are blocked', async () => {
    const { page, shows, button, confirm, open } = await at('protection');
    await button('Block all clients').click();
    await confirm('Block all clients');
    await shows('All clients are blocked');
    const status = () =>
      server.send('GET /_search').then(
        (reply) => reply.status,
        () => 0,
      );
    await expect.poll(status).toBe(503);
    await page.reload();
    for (const [screen, sign] of [
      ['Overview', 'Health'],
      ['Indices', 'logs-1'],
      ['Lifecycle', 'logs-1'],
      ['Replication', 'follows no leader'],
    ]) {
      await open(screen);
      await shows(sign);
      expect(await page.getByRole('alert').count(), screen).toBe(1);
    }
    await button('Lift the block').click();
    await expect.poll(status).toBe(200);
  });
});
