// Preloaded into the Node processes that tests start. Half of their start-up goes into resolving and compiling modules,
// so each saves that work for later ones in a folder that lasts for one `npm test`. Node 20 has no NODE_COMPILE_CACHE.
const { existsSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const Module = require('node:module');
const { dirname, join, sep } = require('node:path');
const { deserialize, serialize } = require('node:v8');
const { Script } = require('node:vm');
const { isMainThread } = require('node:worker_threads');

// Tests write and change files of their own, but never these.
const FOLDERS = ['dist', 'node_modules'].map((folder) => join(__dirname, '../../..', folder) + sep);
const isCacheable = (file) => FOLDERS.some((folder) => file?.startsWith(folder));

function cacheResolutions(paths) {
  const resolve = Module._resolveFilename;
  Module._resolveFilename = (request, parent, isMain, options) => {
    if (options || !isCacheable(parent?.filename)) return resolve.call(Module, request, parent, isMain, options);
    const key = `${parent.path}\n${request}`;
    if (!paths.has(key)) paths.set(key, resolve.call(Module, request, parent, isMain));
    return paths.get(key);
  };
}

/** Returns nothing for what only Node's own loader can run: an ES module, or a module that calls `import()`. */
function compile(filename, cached) {
  const source = cached?.source ?? Module.wrap(readFileSync(filename, 'utf8').replace(/^#!.*/, ''));
  if (!cached && /^(?!\s*(\/?\*|\/\/)).*\bimport\(/m.test(source)) return undefined;
  try {
    return { source, script: new Script(source, { filename, cachedData: cached?.data }) };
  } catch {
    return undefined;
  }
}

function useCache(cacheFile) {
  const cache = existsSync(cacheFile) ? deserialize(readFileSync(cacheFile)) : { paths: new Map(), modules: new Map() };
  const uncached = new Map();
  cacheResolutions(cache.paths);

  const load = require.extensions['.js'];
  require.extensions['.js'] = (module, file) => {
    const compiled = isCacheable(file) && compile(file, cache.modules.get(file));
    if (!compiled) return load(module, file);
    if (compiled.script.cachedDataRejected !== false) uncached.set(file, compiled);
    const { exports } = module;
    compiled.script.runInThisContext().call(exports, exports, Module.createRequire(file), module, file, dirname(file));
  };

  // At the exit, the cached data includes the functions that V8 compiles only when they are first called.
  process.on('exit', () => {
    if (uncached.size === 0 || !existsSync(dirname(cacheFile))) return;
    for (const [file, { source, script }] of uncached)
      cache.modules.set(file, { source, data: script.createCachedData() });
    writeFileSync(`${cacheFile}.${process.pid}`, serialize(cache));
    renameSync(`${cacheFile}.${process.pid}`, cacheFile);
  });
}

const folder = process.env.TEST_COMPILE_CACHE;
// V8 rejects data that was cached under other flags.
const flags = process.execArgv.filter((flag) => /^--[\w-]+=\d+$/.test(flag));
if (folder && isMainThread) useCache(join(folder, ['modules', ...flags].join('')));
