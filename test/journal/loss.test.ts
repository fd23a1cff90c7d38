import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { inspectSqlite } from '../../src/admin/doctor/journal';
import { openJournalReader } from '../../src/journal/open';
import { SqliteJournal } from '../../src/journal/sqlite/journal';
import { temporaryFolder, useDefer } from '../support/defer';
import { done, entry } from './entries';

const defer = useDefer();
// libsql closes a connection only when its statements are garbage-collected, which would remove the side files at a
// random moment. The spy keeps every statement alive.
jest.spyOn(Database.prototype, 'prepare');
const LOSS = /keys of earlier writes may be missing.*move ote-a\.sqlite\* out/;

function open(directory, role = 'owner', mark = undefined) {
  const journal = new SqliteJournal(directory, 'ote-a', role, mark);
  defer(() => journal.close());
  return journal;
}

const addMany = (journal, prefix, count) =>
  Promise.all(Array.from({ length: count }, (_, n) => journal.add(entry(`${prefix}${n}`, { key: `${prefix}${n}` }))));

/** A running owner with 101 writes, and a backup that lacks the last of them. */
async function startOwner() {
  const root = temporaryFolder(defer);
  const [directory, backup] = [join(root, 'state'), join(root, 'backup.sqlite')];
  const file = join(directory, 'ote-a.sqlite');
  const first = open(directory);
  await addMany(first, 'k', 100);
  await first.close();
  fs.copyFileSync(file, backup);
  const journal = open(directory);
  await journal.add(entry('last', { key: 'last' }));
  await journal.check();
  return { root, directory, file, backup, journal };
}

/** A copy, since this process still has the original open. `isKilled` leaves the last write in the WAL. */
async function stoppedCopy({ isKilled = false } = {}) {
  const { root, backup, journal, directory: original } = await startOwner();
  if (!isKilled) await journal.close();
  const directory = join(root, 'copy');
  execFileSync('cp', ['-R', original, directory]);
  return { directory, backup, file: join(directory, 'ote-a.sqlite') };
}

function overwrite(file, position, bytes) {
  const descriptor = fs.openSync(file, 'r+');
  fs.writeSync(descriptor, bytes, 0, bytes.length, position);
  fs.closeSync(descriptor);
}

const removeAll = (file, suffixes) => suffixes.forEach((suffix) => fs.rmSync(file + suffix, { force: true }));

const LOSSES = Object.entries({
  'cut to 0 bytes': ({ file }) => fs.truncateSync(file, 0),
  'cut to 1 byte': ({ file }) => fs.truncateSync(file, 1),
  'cut to three pages': ({ file }) => fs.truncateSync(file, 3 * 4096),
  'cut within its last page': ({ file, journal }) => {
    // While the WAL holds that page too, nothing is lost.
    journal?.tables.db.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    fs.truncateSync(file, fs.statSync(file).size - 1024);
  },
  'overwritten in the middle': ({ file }) => overwrite(file, 14 * 4096, Buffer.alloc(4096, 7)),
  removed: ({ file }) => fs.rmSync(file),
  'removed with its side files': ({ file }) => removeAll(file, ['', '-wal', '-shm']),
  'replaced by an older copy': ({ file, backup }) => {
    removeAll(file, ['', '-wal', '-shm']);
    fs.copyFileSync(backup, file);
  },
  "replaced by another login's": async ({ file }) => {
    const other = temporaryFolder(defer);
    const journal = open(other);
    await addMany(journal, 'other', 200);
    await journal.close();
    removeAll(file, ['', '-wal', '-shm']);
    fs.copyFileSync(join(other, 'ote-a.sqlite'), file);
  },
});

async function expectRefusal(journal) {
  await expect(journal.find({ key: 'last' })).rejects.toThrow(LOSS);
  await expect(journal.add(entry('new'))).rejects.toThrow(LOSS);
  await expect(journal.check()).rejects.toThrow(LOSS);
}

test.each(LOSSES)('a file that is %s under its owner is refused', async (_, damage) => {
  const setup = await startOwner();
  await damage(setup);
  await expectRefusal(setup.journal);
});

test('a loss is still named after the side files of the refused connection have gone', async () => {
  const setup = await stoppedCopy();
  overwrite(setup.file, 14 * 4096, Buffer.alloc(4096, 7));
  const journal = open(setup.directory);
  await expectRefusal(journal);
  removeAll(setup.file, ['-wal', '-shm']);
  await expectRefusal(journal);
});

test.each(LOSSES)('a file that is %s between runs is refused, and doctor says so', async (_, damage) => {
  const setup = await stoppedCopy();
  await damage(setup);
  const inspection = await inspectSqlite(setup.directory, 'ote-a');
  await inspection.close();
  expect(inspection.finding).toMatchObject({ result: 'failed', detail: expect.stringMatching(LOSS) });
  await expectRefusal(open(setup.directory));
});

test('a WAL that is removed after a crash is detected', async () => {
  const { directory, file } = await stoppedCopy({ isKilled: true });
  removeAll(file, ['-wal', '-shm']);
  await expect(open(directory).find({})).rejects.toThrow('lacks its last 1 write(s)');
});

test('non-owners report a removed file, and do not make a new one', async () => {
  const { directory, file } = await stoppedCopy();
  removeAll(file, ['', '-wal', '-shm']);
  const reader = await openJournalReader({ directory });
  expect(await reader.logins()).toEqual(['ote-a']);
  await expect(reader.withJournal('ote-a', (journal) => journal.find({}))).rejects.toThrow(LOSS);
  await expect(open(directory, 'non-owner').writeNote('a', 1)).rejects.toThrow(LOSS);
  expect(fs.existsSync(file)).toBe(false);
});

test('a removed directory is refused by its owner, by a standby, by the next worker and by the next start', async () => {
  const { directory, journal } = await startOwner();
  const standby = open(directory);
  expect(standby.claim()).toBe(false);
  for (const successor of [standby, open(directory, 'owner', journal.mark), journal]) {
    fs.rmSync(directory, { recursive: true });
    fs.mkdirSync(join(directory, 'supervisors'), { recursive: true });
    await expectRefusal(successor);
  }
  await journal.close();
  await expectRefusal(open(directory));
});

test('a file that is put back is used again', async () => {
  const { file, journal } = await startOwner();
  fs.renameSync(file, `${file}.away`);
  await expectRefusal(journal);
  fs.renameSync(`${file}.away`, file);
  await journal.check();
  expect(await journal.find({ key: 'last' })).toHaveLength(1);
});

test.each([
  ['with a backup', 100],
  ['with no keys', 0],
])('once its files are moved away, a login starts %s', async (_, count) => {
  const { directory, file, backup } = await stoppedCopy();
  removeAll(file, ['', '-wal', '-shm', '-mark']);
  if (count > 0) fs.copyFileSync(backup, file);
  const journal = open(directory);
  await journal.add(entry('new'));
  expect(await journal.find({})).toHaveLength(count + 1);
});

test('pruning is no loss, even of the latest entry', async () => {
  const { directory, journal } = await startOwner();
  await journal.change('last', { result: done });
  await journal.prune(Date.now() + 1);
  await journal.close();
  expect(await open(directory).find({})).toHaveLength(100);
});

test('a whole copy opens, even that of a killed owner whose mark a power cut has emptied', async () => {
  const { directory, file } = await stoppedCopy({ isKilled: true });
  fs.truncateSync(`${file}-mark`, 0);
  const journal = open(directory);
  await journal.check();
  expect(await journal.find({})).toHaveLength(101);
});

test.each([[['ote-a.lock']], [['ote-a.lock', 'ote-a.sqlite']], [['ote-a.sqlite', 'ote-a.sqlite-journal']]])(
  'a first start that crashed and left %j empty is still a first start',
  async (names) => {
    const directory = temporaryFolder(defer);
    for (const name of names) fs.writeFileSync(join(directory, name), '');
    await expect(open(directory).add(entry('a'))).resolves.toBeUndefined();
  },
);

test('with no mark yet, the WAL shows that an empty file was a journal, and is kept', async () => {
  const { directory, file } = await stoppedCopy({ isKilled: true });
  fs.rmSync(`${file}-mark`);
  fs.truncateSync(file, 0);
  await expectRefusal(open(directory));
  expect(fs.statSync(`${file}-wal`).size).toBeGreaterThan(0);
});

test('an owner whose lock file is removed takes the lock again, or stops if another process has taken it', async () => {
  const { directory, journal } = await startOwner();
  const other = open(directory);
  fs.rmSync(join(directory, 'ote-a.lock'));
  await journal.check();
  expect(other.claim()).toBe(false);

  fs.rmSync(join(directory, 'ote-a.lock'));
  expect(other.claim()).toBe(true);
  await expect(journal.add(entry('new'))).rejects.toThrow('another process has taken the login');
  expect(journal.lost.aborted).toBe(true);
  expect(await other.find({})).toHaveLength(101);
});

test('an owner whose WAL is removed saves its writes to the file and gives the login up', async () => {
  const { root, file, journal } = await startOwner();
  fs.rmSync(`${file}-wal`);
  await expect(journal.add(entry('new'))).rejects.toThrow('must be reopened');
  expect(journal.lost.aborted).toBe(true);
  fs.copyFileSync(file, join(root, 'ote-a.sqlite'));
  expect(await open(root).find({})).toHaveLength(101);
});

test.each([
  ['full', 'PRAGMA max_page_count = 1', 'PRAGMA max_page_count = 100000', /full/],
  ['read-only', 'PRAGMA query_only = ON', 'PRAGMA query_only = OFF', /readonly/],
])('the check fails while the journal is %s', async (_, damage, repair, message) => {
  const { journal } = await startOwner();
  journal.tables.db.exec(damage);
  await expect(journal.add(entry('large', { remark: 'x'.repeat(20_000) }))).rejects.toThrow(message);
  await expect(journal.check()).rejects.toThrow(message);
  await expect(journal.check()).rejects.toThrow(message);
  journal.tables.db.exec(repair);
  await journal.check();
  expect(await journal.notes()).toEqual([]);
});

test('the check fails while another program locks the journal', async () => {
  const { file, journal } = await startOwner();
  const other = new Database(file);
  other.exec('BEGIN IMMEDIATE');
  await expect(journal.check()).rejects.toThrow('locked');
  other.close();
  await journal.check();
});

test("only the owner checkpoints, and only after its own commit, which rules out SQLite's WAL-reset bug", async () => {
  const { directory, file, journal } = await startOwner();
  const size = () => fs.statSync(file).size;
  const before = size();
  const nonOwner = open(directory, 'non-owner');
  // Far more than the 1,000 pages at which SQLite checkpoints by itself.
  await nonOwner.writeNote('large', 'x'.repeat(5_000_000));
  await nonOwner.close();
  await journal.check();
  expect(size()).toBe(before);
  await journal.add(entry('new'));
  expect(size()).toBeGreaterThan(5_000_000);
});

test('commits and checkpoints ask macOS for a full sync', async () => {
  const { journal } = await startOwner();
  const setting = (name) => journal.tables.db.prepare(`PRAGMA ${name}`).raw().all()[0][0];
  expect(['fullfsync', 'checkpoint_fullfsync', 'synchronous'].map(setting)).toEqual([1, 1, 2]);
});
