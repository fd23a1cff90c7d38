const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');

// Imports point one way, from the doors toward `xml`. Each folder of src/ lists the others that it may use.
const LAYERS = {
  util: [],
  xml: [],
  input: ['util'],
  epp: ['util', 'xml', 'input'],
  session: ['util', 'xml', 'epp'],
  journal: ['util', 'epp'],
  execution: ['util', 'input', 'epp', 'session', 'journal'],
  polling: ['util', 'epp', 'session'],
  config: ['util', 'input', 'epp', 'session', 'execution', 'amqp/names', 'amqp/nodes', 'amqp/tls-files'],
  amqp: ['util', 'epp', 'execution'],
  // Importing the client must load none of the worker, so it takes only the modules that need no library but amqplib.
  client: [
    'util',
    'input/fault',
    'input/suggest',
    'epp/reply',
    'epp/event',
    'epp/response/dates',
    'amqp/dial',
    'amqp/names',
    'amqp/nodes',
    'amqp/publisher',
  ],
  direct: ['util', 'input', 'epp', 'session', 'journal', 'execution', 'config', 'client'],
  batch: ['util', 'input', 'epp', 'execution', 'journal', 'client'],
  drill: ['util', 'input', 'epp', 'amqp', 'client'],
  search: ['util', 'input', 'epp', 'config', 'client'],
  http: ['util', 'input', 'epp', 'execution', 'config', 'client', 'search'],
  nodepp: ['util', 'input', 'xml', 'epp', 'execution', 'config', 'amqp/nodes'],
  supervision: ['util', 'epp', 'journal', 'execution', 'config', 'amqp', 'http', 'nodepp'],
  monitor: ['util', 'epp', 'session', 'journal', 'execution', 'polling', 'config', 'amqp', 'supervision'],
  doctor: ['util', 'epp', 'session', 'journal', 'config', 'amqp', 'monitor'],
  // Nothing of the client's EPP, so that the sandbox cannot mirror its errors.
  sandbox: ['xml', 'session/framing'],
};

const PAGE_SCRIPTS = 'src/search/page/assets/*.js';

const layerRules = Object.entries(LAYERS).map(([layer, allowed]) => {
  const folders = [...Object.keys(LAYERS), 'cli'].join('|');
  const regex = `^(\\.\\./)+(?!(${[layer, ...allowed].join('|')})(/|$))(${folders})/`;
  const message = `src/${layer} may import only from: ${allowed.join(', ') || 'itself'}.`;
  return {
    files: [`src/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
  };
});

module.exports = defineConfig(
  { ignores: ['dist', 'coverage'] },
  { extends: [js.configs.recommended], languageOptions: { globals: globals.node } },
  {
    files: ['{src,workers,scripts}/**/*.ts', PAGE_SCRIPTS],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['test/**/*.ts'],
    extends: [typescript.configs.recommended],
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  { files: [PAGE_SCRIPTS], languageOptions: { globals: globals.browser } },
  layerRules,
);
