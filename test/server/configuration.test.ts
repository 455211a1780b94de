import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gatherSettings } from '../../src/cli/serve-settings.ts';
import { tempFolder } from '../support/ballast.ts';

function configFile(content) {
  const path = join(tempFolder(), 'ballast.yml');
  writeFileSync(path, content);
  return path;
}

const YAML = 'http:\n  port: 9201 # ours\nnode.name: 007\npath:\n#  data: x\ncluster: { name: Zürich }\n';

test.each([
  ['UTF-8', YAML],
  ['a byte-order mark and CRLF', `\ufeff${YAML.replaceAll('\n', '\r\n')}`],
  ['UTF-16LE', Buffer.from(`\ufeff${YAML}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${YAML}`, 'utf16le').swap16()],
  ['unmarked UTF-16', Buffer.from(YAML, 'utf16le')],
])('a config file is read in %s', async (_name, content) => {
  expect(await gatherSettings({ config: configFile(content) }, {})).toEqual({
    'http.port': '9201',
    'node.name': '007',
    'cluster.name': 'Zürich',
  });
});

test('a config file may spell booleans as YAML does', async () => {
  const config = configFile('action.auto_create_index: FALSE');
  expect(await gatherSettings({ config }, {})).toEqual({ 'action.auto_create_index': 'false' });
});

test('a config file may hold only comments', async () => {
  expect(await gatherSettings({ config: configFile('# http.port: 1\n') }, {})).toEqual({});
});

test.each([
  ['http.prot: 1', 'unknown setting [http.prot] did you mean'],
  ['http.port: 70000', 'must be <= 65535'],
  ['http.host: [a, b]', '[http.host] takes one value'],
  ['index.codec: zlib', 'is an index setting'],
  ['http.port: 1\nhttp:\n  port: 2', 'duplicate settings key [http.port]'],
  ['node.name: a\nnode.name: b', 'line 2: Map keys must be unique'],
  ['http:\n\tport: 1', 'line 2: Tabs are not allowed'],
  ['action.auto_create_index: no', '[action.auto_create_index]: Failed to parse value [no]'],
  ['http:\u00a0\n  port: 1', 'line 1 has a no-break space'],
  ['http.port=1', 'expected lines of the form'],
  [Buffer.from(YAML, 'latin1'), 'line 6 is not valid UTF-8'],
])('the config file %j is refused in one line', async (content, reason) => {
  const config = configFile(content);
  const { message } = await gatherSettings({ config }, {}).catch((error) => error);
  expect(message.split('\n')).toEqual([expect.stringContaining(`config file ${config}: `)]);
  expect(message).toContain(reason);
});

test('flags win over variables, which win over the file', async () => {
  const env = {
    BALLAST_CONFIG: configFile('http.port: 1\nhttp.host: file\nnode.name: file\npath.data: file\ncluster.name: file'),
    BALLAST_PORT: '2',
    BALLAST_HOST: 'variable',
    BALLAST_NODE_NAME: 'variable',
    BALLAST_CLUSTER_NAME: 'variable',
    BALLAST_DATA: '',
    BALLAST_SOMETHING_ELSE: 'x',
  };
  expect(await gatherSettings({ port: '4', E: ['http.port=3', 'node.name=a=b'] }, env)).toEqual({
    'http.port': '4',
    'http.host': 'variable',
    'node.name': 'a=b',
    'cluster.name': 'variable',
    'path.data': 'file',
  });
});

test('the variable that Kubernetes sets for a service named ballast is not a port', async () => {
  expect(await gatherSettings({}, { BALLAST_PORT: 'tcp://127.0.0.1:9200' })).toEqual({});
});

test.each([
  [{ memory: '64mb' }, {}, '--memory: failed to parse value [64mb] for setting [node.memory], must be >= [128mb]'],
  [{}, { BALLAST_PORT: 'x' }, 'BALLAST_PORT: Failed to parse value [x] for setting [http.port]'],
  [{ E: ['node.name'] }, {}, '-E: expected setting=value'],
  [{ config: 'missing.yml' }, {}, 'config file missing.yml: there is no such file'],
  [{ cluster: 'u:secret@localhost' }, {}, /^--cluster: (?!.*secret).*must be a URL/],
])('an error in %j or %j names its source', async (flags, env, reason) => {
  await expect(gatherSettings(flags, env)).rejects.toThrow(reason);
});
