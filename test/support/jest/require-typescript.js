// Lets `require` load TypeScript. Test code is transpiled with its line numbers kept. All other code comes from dist,
// which `npm test` builds first, so the tests run the same JavaScript as the processes that they start.
const { readFileSync } = require('node:fs');
const { join, relative, sep } = require('node:path');
const { transform } = require('sucrase');

const ROOT = join(__dirname, '../../..');

require.extensions['.ts'] = (module, filePath) => {
  const path = relative(ROOT, filePath);
  if (path.startsWith(`test${sep}`)) {
    const options = { transforms: ['typescript', 'imports'], disableESTransforms: true, filePath };
    module._compile(transform(readFileSync(filePath, 'utf8'), options).code, filePath);
  } else {
    module.exports = require(join(ROOT, 'dist', path.replace(/\.ts$/, '.js')));
  }
};
