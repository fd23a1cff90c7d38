module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  testEnvironment: '<rootDir>/test/support/jest/environment.js',
  transform: { '\\.test\\.ts$': '<rootDir>/test/support/jest/transform.js' },
  testSequencer: '<rootDir>/test/support/jest/sequencer.js',
  testTimeout: 60_000,
  // The slow suites wait on sockets and child processes, not on the processor.
  maxWorkers: 6,
};
