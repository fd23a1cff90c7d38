module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  testEnvironment: '<rootDir>/test/support/jest/environment.js',
  transform: { '\\.(test|slow)\\.ts$': '<rootDir>/test/support/jest/transform.js' },
  testSequencer: '<rootDir>/test/support/jest/sequencer.js',
  cacheDirectory: '<rootDir>/node_modules/.cache/jest',
  testTimeout: 60_000,
  // More than the cores of a small machine, because the slow files mostly wait on sockets and child processes.
  maxWorkers: 6,
};
