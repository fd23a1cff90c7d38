import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { describeEntry } from '../../src/admin/journal';
import { migrate } from '../../src/journal/sqlite/format';
import { SqliteJournal } from '../../src/journal/sqlite/journal';
import { temporaryFolder, useDefer } from '../support/defer';
import { done, entry } from './entries';

const defer = useDefer();

function open(directory = join(temporaryFolder(defer), 'state'), role = 'owner') {
  const journal = new SqliteJournal(directory, 'ote-a', role);
  defer(() => journal.close());
  return Object.assign(journal, { folder: directory });
}

test('changes of one event loop turn share a commit', async () => {
  const journal = open();
  await journal.add(entry('first'));
  const exec = jest.spyOn(Database.prototype, 'exec');
  defer(() => exec.mockRestore());
  await Promise.all(Array.from({ length: 50 }, (_, n) => journal.add(entry(`e${n}`))));
  expect(exec.mock.calls.flat()).toEqual(['BEGIN IMMEDIATE', 'COMMIT']);
});

test('only its owner can read any of its files', async () => {
  const journal = open();
  await journal.add(entry('a'));
  const modes = ['', ...readdirSync(journal.folder)].map((file) => statSync(join(journal.folder, file)).mode & 0o777);
  expect(modes).toEqual([0o700, 0o600, 0o600, 0o600, 0o600, 0o600]);
});

test('a login has one owner at a time, and any number of non-owners', async () => {
  const first = open();
  await first.add(entry('a'));
  const second = open(first.folder);
  await expect(second.add(entry('b'))).rejects.toThrow('another process serves this login');
  expect(await open(first.folder, 'non-owner').find({})).toHaveLength(1);
  await first.close();
  expect(second.claim()).toBe(true);
});

test.each([
  ['of a later format', (file) => new Database(file).exec('PRAGMA user_version = 99'), /format 99.*upgrade/],
  ["of another program's", (file) => new Database(file).exec('PRAGMA application_id = 7'), /not an eppq journal/],
  ['that is no database', (file) => writeFileSync(file, 'x'.repeat(5000)), /not a database|malformed/],
])('a file %s is refused', async (_, damage, message) => {
  const first = open();
  await first.add(entry('a'));
  await first.close();
  damage(join(first.folder, 'ote-a.sqlite'));
  await expect(open(first.folder).find({})).rejects.toThrow(message);
});

test('a migration runs once, keeps the data, and changes nothing if it fails', () => {
  const db = new Database(':memory:');
  const steps = ['CREATE TABLE t (a); INSERT INTO t VALUES (1)', 'ALTER TABLE t ADD b DEFAULT 2'];
  const state = () =>
    [db.prepare('PRAGMA user_version').raw().all(), db.prepare('SELECT * FROM t').raw().all()].flat(2);
  migrate(db, steps.slice(0, 1));
  expect(() => migrate(db, [...steps, 'NOT SQL'])).toThrow();
  expect(state()).toEqual([1, 1]);
  migrate(db, steps);
  migrate(db, steps);
  expect(state()).toEqual([2, 1, 2]);
});

test('the description of an entry shows both ids and no auth code', () => {
  const raw = '<d:authInfo><d:pw>Secret-3</d:pw></d:authInfo>';
  const secrets = { data: { auth_code: 'Secret-1' }, choices: { authInfo: 'Secret-2' } };
  const description = describeEntry(
    'ote-a',
    entry('a', { ...secrets, result: { ...done, data: { authInfo: 'Secret-2' }, raw } }),
  );
  expect(description).toMatchObject({ transactionId: 'cl-a', serverTransactionId: 'sv-1', objects: ['a.test'] });
  expect(JSON.stringify(description)).not.toContain('Secret');
});
