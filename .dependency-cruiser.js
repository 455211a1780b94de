/** The parts of src/, top to bottom. A part may import from its own layer and those below. */
const LAYERS = [
  ['cli', 'ballast.ts'],
  ['migrate', 'import', 'sync'],
  ['server', 'client'],
  ['guard'],
  ['tasks', 'ingest', 'semantic', 'lifecycle', 'cold', 'replication'],
  ['engine', 'cluster', 'models'],
  ['backend'],
  ['search'],
  ['index'],
  ['segment', 'objects'],
  ['store'],
  ['codec'],
  ['script'],
  ['runtime', 'request', 'settings', 'time', 'mustache'],
  ['json'],
  ['common'],
];

const inAnyOf = (parts) => `^src/(${parts.join('|')})(/|$)`;

export default {
  forbidden: [
    ...LAYERS.slice(1).map((layer, above) => ({
      name: `no-upward-import-from-${layer.join('-')}`,
      from: { path: inAnyOf(layer) },
      to: { path: inAnyOf(LAYERS.slice(0, above + 1).flat()) },
    })),
    {
      name: 'backends-are-independent',
      from: { path: '^src/(engine|cluster)/' },
      to: { path: '^src/(engine|cluster)/', pathNot: '^src/$1/' },
    },
    {
      name: 'features-know-only-the-interface',
      from: { path: '^src/(guard|tasks|ingest|semantic|lifecycle|cold|replication|models)/' },
      to: { path: '^src/(engine|cluster)/' },
    },
    { name: 'every-part-has-a-layer', from: {}, to: { path: '^src/', pathNot: inAnyOf(LAYERS.flat()) } },
    { name: 'no-import-from-outside-src', from: { path: '^src/' }, to: { path: '^(test|bench|scripts|kernels)/' } },
    {
      // Recursive trees need types that name each other, and those imports are gone at run time.
      name: 'no-cycles',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    exclude: '\\.test\\.ts$',
    doNotFollow: 'node_modules',
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
