module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  // `isolatedModules` in tsconfig.json makes this a plain transpile, so tests need no annotations.
  transform: { '\\.ts$': 'ts-jest' },
  setupFiles: ['<rootDir>/test/support/seed.ts'],
  testTimeout: 60_000,
  // The slow suites wait on sockets and child processes, not on the processor.
  maxWorkers: 4,
};
