// Jest loads every module again for each test file, in a VM context where the code runs slowly. This environment runs
// the test files with Node's own `require`, so a jest worker loads the product and its libraries once. The modules
// under test/ are still loaded for each file. `jest.mock` has no effect here; `jest.spyOn` and fake timers work.
const { devNull } = require('node:os');
const { join, sep } = require('node:path');
const { runInNewContext } = require('node:vm');
const { ModernFakeTimers } = require('@jest/fake-timers');
const { TestEnvironment } = require('jest-environment-node');
const { ModuleMocker } = require('jest-mock');
const { releaseCertificates } = require('./crypto-cache');
require('./require-typescript');

const TESTS = join(__dirname, '../..') + sep;
const JEST_GLOBALS = ['describe', 'test', 'it', 'expect', 'beforeAll', 'beforeEach', 'afterEach', 'afterAll'];
const GLOBALS = runInNewContext('Object.getOwnPropertyNames(globalThis)');
// `expect` stays in jest's context. With another `Date` than the tests have, it would take any two dates for equal.
const CONSTRUCTORS = GLOBALS.filter((name) => /^[A-Z]/.test(name) && typeof globalThis[name] === 'function');
// Node takes 30 ms to parse its own root certificates. With this flag it reads SSL_CERT_FILE, which is empty here.
const NO_ROOT_CERTIFICATES = '--use-openssl-ca';
// With every core busy, V8's background threads only add switching.
const ONE_V8_THREAD = '--v8-pool-size=1';
const COMPILE_CACHE = `--require ${JSON.stringify(join(__dirname, 'compile-cache.js'))}`;

module.exports = class SharedModulesEnvironment extends TestEnvironment {
  #env = { ...process.env };

  constructor(config, context) {
    super(config, context);
    process.env.NODE_OPTIONS = [
      NO_ROOT_CERTIFICATES,
      ONE_V8_THREAD,
      COMPILE_CACHE,
      process.env.NODE_OPTIONS ?? '',
    ].join(' ');
    process.env.SSL_CERT_FILE = devNull;
    for (const name of CONSTRUCTORS) this.global[name] = globalThis[name];
    this.moduleMocker = new ModuleMocker(globalThis);
    this.fakeTimersModern = new ModernFakeTimers({ config: config.projectConfig, global: globalThis });
    this.global.loadTestFile = (file, jest) => {
      for (const name of JEST_GLOBALS) globalThis[name] = this.global[name];
      globalThis.jest = jest;
      require('../seed.ts');
      require(file);
    };
  }

  /** Undoes what a test file may have changed in the process, which goes on to run other files. */
  async teardown() {
    this.moduleMocker.restoreAllMocks();
    for (const name of Object.keys(process.env)) if (!(name in this.#env)) delete process.env[name];
    Object.assign(process.env, this.#env);
    process.exitCode = undefined;
    releaseCertificates();
    for (const file of Object.keys(require.cache)) {
      if (file.startsWith(TESTS) && file.endsWith('.ts')) delete require.cache[file];
    }
    await super.teardown();
  }
};
