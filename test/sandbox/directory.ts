import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives each test an empty directory. Returns a function that builds a path inside it. */
export function useDirectory() {
  let directory;
  beforeEach(() => {
    directory = mkdtempSync(join(tmpdir(), 'eppq-sandbox-'));
  });
  afterEach(() => rmSync(directory, { recursive: true }));
  return (name) => join(directory, name);
}
