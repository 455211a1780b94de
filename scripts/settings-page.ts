import { format } from 'prettier';
import { SETTINGS_BY_SCOPE, type SettingDefinition } from '../src/settings/registry.ts';
import { SHORTHANDS, variableFor } from '../src/settings/shorthands.ts';
import { TUNING_SETTINGS } from '../src/settings/tuning.ts';

/** The text of docs/settings.md. */
export function renderSettingsPage() {
  const shorthands = Object.entries(SHORTHANDS).map(([short, name]) => [name, `--${short}`, variableFor(short)]);
  const node = [...SETTINGS_BY_SCOPE.node];
  const index = [...SETTINGS_BY_SCOPE.index];

  const page = `<!-- Generated from src/settings/registry.ts by \`npm run docs:settings\`. -->

# Settings

A size is a number with one of the units \`b\`, \`kb\`, \`mb\`, \`gb\`, \`tb\` and \`pb\`. A duration is a whole number with one
of \`nanos\`, \`micros\`, \`ms\`, \`s\`, \`m\`, \`h\` and \`d\`. An unknown setting or a value out of range is refused by name.

## Node settings

Node settings are read at start, and the dynamic ones can then be changed through \`_cluster/settings\`. Where one is given twice, the earlier source in this list wins:

1. Its own flag of \`ballast serve\`, then \`-E name=value\`.
2. Its short variable, then its full one: \`BALLAST_\` and the name in capitals with underscores for dots and hyphens, such as
   \`${variableFor('http.max_content_length')}\`. Empty and unknown \`BALLAST_*\` variables are ignored.
3. The YAML file that \`--config\` or \`BALLAST_CONFIG\` names, in UTF-8 or UTF-16, with nested or dotted keys.

${table(
  ['Setting', 'Flag', 'Short variable'],
  shorthands.map((row) => row.map(code)),
)}

\`\`\`yaml
# ballast.yml
http:
  port: 9201
node.memory: 2gb
\`\`\`

\`startServer\` takes the flags' names as options, with \`config\` for the file and \`settings\` for any other setting. It
reads no variables, and its \`logger.level\` is \`error\` unless you set it.

${table(['Setting', 'Values', 'Default', 'Dynamic', 'Meaning'], node.map(rowOf))}

## Index settings

Give index settings under \`settings\` when you create an index, nested or dotted, with or without \`index.\`. Change the
dynamic ones with \`PUT /{index}/_settings\`, where \`null\` restores a default; the others can change while the index is
closed, unless they are final. With \`--cluster\`, the cluster's own index
settings apply in place of these, but for those of vectors and turbo.

${table(
  ['Setting', 'Values', 'Default', 'Dynamic', 'Meaning'],
  index.filter(([, setting]) => !setting.private).map(rowOf),
)}

The engine sets these, and they cannot be given:

${table(
  ['Setting', 'Meaning'],
  index.filter(([, setting]) => setting.private).map(([name, setting]) => [code(name), setting.description]),
)}

### Similarities

The group \`index.similarity.NAME\` defines a similarity that a field's mapping can name. The one named \`default\` applies
to all other fields. Similarities are not dynamic.

${table(
  ['Key', 'Values', 'Default'],
  [
    [
      '`type`',
      '`BM25`, `LegacyBM25`; or `boolean`, which takes no other key and scores a match as its boost',
      'required',
    ],
    ['`k1`', 'number, at least 0', '`1.2`'],
    ['`b`', 'number, 0 to 1', '`0.75`'],
    ['`discount_overlaps`', '`true`, `false`', '`true`'],
  ],
)}

Both kinds of BM25 score on Elasticsearch's scale, which OpenSearch calls \`LegacyBM25\`. [On a cluster](cluster.md), a new index
gets that unless it or its template chooses a similarity.

## Settings that are only kept

These tune an OpenSearch cluster and change no answer. They are checked, stored and shown, so that templates and tools that
send them work, and nothing reads them, but for those of \`index.lifecycle.*\` that [policies](lifecycle.md#elasticsearchs-policies) name.

- **Index:** ${keptOnly('index')}
- **Cluster:** ${keptOnly('node')}
`;
  return format(page, { parser: 'markdown' });
}

function rowOf([name, setting]: [string, SettingDefinition]) {
  const change = setting.dynamic ? 'yes' : setting.final ? 'final' : 'no';
  return [code(name), setting.type.summary, defaultOf(setting), change, setting.description];
}

function keptOnly(scope: keyof typeof TUNING_SETTINGS) {
  return TUNING_SETTINGS[scope]
    .flatMap(([patterns]) => patterns.split(/\s+/))
    .sort()
    .map(code)
    .join(', ');
}

function defaultOf(setting: SettingDefinition) {
  return setting.defaultSummary ?? (setting.default === undefined ? 'none' : code(setting.default));
}

function code(text: string) {
  return `\`${text}\``;
}

function table(header: string[], rows: string[][]) {
  return [header, header.map(() => '-'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
