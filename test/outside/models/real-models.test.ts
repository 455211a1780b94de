import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { tempFolder } from '../../support/ballast.ts';
import { serve } from '../../support/client.ts';
import { commandsIn } from '../../support/commands.ts';
import { MINILM, realModels } from '../../support/minilm.ts';
import { cosine, writeFiles } from '../../support/small-models.ts';
import { readSynsets } from '../../support/wordnet.ts';
import { run } from '../run.ts';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const DIGIT_MODEL = process.env.MNIST_ONNX ?? here('../../../../shared/data/mnist.onnx');

test('MiniLM gives what the Python runtime does, on either of ours', async () => {
  const glosses = readSynsets()
    .filter((_, i) => i % 2000 === 0)
    .map(({ gloss }) => gloss);
  const texts = [...glosses, glosses.join(' '), '', 'Crème BRÛLÉE in 東京 🙂\t[SEP] don’t', 'x'.repeat(300)];
  const [models, folder] = [await realModels(), writeFiles({ 'texts.json': texts })];
  const python = join(folder, 'python', 'bin', 'python');
  await run('python3', '-m', 'venv', join(folder, 'python'));
  await run(python, '-m', 'pip', 'install', '--quiet', '--no-compile', 'onnxruntime==1.32.0', 'tokenizers==0.23.3');
  await run(
    python,
    here('reference.py'),
    join(models, MINILM),
    join(folder, 'texts.json'),
    join(folder, 'vectors.json'),
  );
  const expected = JSON.parse(readFileSync(join(folder, 'vectors.json'), 'utf8'));

  for (const [isNative, env] of [
    [false, {}],
    [true, { NODE_PATH: here('../node_modules') }],
  ]) {
    const server = await serve({ args: ['--models', models], env });
    for (const input_type of ['search', 'ingest']) {
      const { text_embedding } = await server.ok(`POST /_inference/${MINILM}`, { input: texts, input_type });
      expect(Math.min(...text_embedding.map(({ embedding }, i) => cosine(embedding, expected[i])))).toBeGreaterThan(
        0.9999,
      );
    }
    if (process.platform === 'linux')
      expect(readFileSync(`/proc/${server.pid}/maps`, 'utf8').includes('libonnxruntime')).toBe(isNative);
    expect(await server.kill()).toMatchObject({ code: 0 });
  }
});

test('a table is found by what it means', async () => {
  const cwd = writeFiles({
    'things.csv': 'name;use\nFerry;carries cars over water\nKettle;boils water\nViolin;is played with a bow\n',
  });
  const cli = await commandsIn({ cwd });
  await cli.ok('model', 'add', join(await realModels(), MINILM));
  await cli.ok('import', 'things.csv', '--index', 'things', '--embed', 'name,use');
  expect((await cli.ok('search', 'things', 'making tea')).split('\n')[1]).toContain('Kettle');
});

test.skipIf(!existsSync(DIGIT_MODEL))('handwritten digits find their like', async () => {
  const mnist = createRequire(import.meta.url)('mnist');
  const drawn = (digit, i) => {
    const pixels = Buffer.from(mnist[digit].get(i).map((value) => Math.round(255 * value)));
    return sharp(pixels, { raw: { width: 28, height: 28, channels: 1 } })
      .resize(56)
      .png()
      .toBuffer();
  };
  const [gallery, examples, digits] = [tempFolder(), tempFolder(), [...Array(10).keys()]];
  for (const digit of digits) {
    for (let i = 0; i < 20; i++) writeFiles({ [`${digit}/${i}.png`]: await drawn(digit, i) }, gallery);
    writeFiles({ [`${digit}.png`]: await drawn(digit, 100) }, examples);
  }
  const cli = await commandsIn();
  await cli.ok('model', 'add', DIGIT_MODEL);
  const { url } = await serve({ args: ['--models', cli.models] });
  await cli.ok('import', gallery, '--index', 'digits', '--url', url);
  for (const digit of digits) {
    const metric = ['cosine', 'l1', 'l2', 'dot'][digit % 4];
    const { hits } = JSON.parse(
      await cli.ok(
        'search',
        'digits',
        '--image',
        join(examples, `${digit}.png`),
        '--metric',
        metric,
        '--json',
        '--url',
        url,
      ),
    );
    expect(
      hits.hits.filter(({ _source }) => _source.folder === `${digit}`).length,
      `${digit} by ${metric}`,
    ).toBeGreaterThanOrEqual(8);
  }
});
