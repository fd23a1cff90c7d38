// Tables that were dropped or emptied look like those of a first start. So each host remembers one recent entry of the
// login, which must still be there, and the owner keeps its id in a note for the hosts that start later.
import { DAY_MS } from '../../epp/response/dates';
import { JournalError } from '../journal';
import type { EntryMark } from '../login-lock';
import type { Queryable } from './connection';

const NOTE = 'mark';
const MIN_RETENTION_DAYS_LENGTH = 1;
/** Allows for the clock of another host that prunes. */
const MARGIN_MS = 3_600_000;

const LOSS =
  'entries that it had are gone, so the keys of earlier writes may be missing. Put them back. If you cannot, stop eppq ' +
  `on every host, and restore a backup or delete the login's row "${NOTE}" from eppq_notes to go on without them ` +
  '(see "A lost or damaged journal" in docs/operations.md)';

export class PostgresMark {
  /** Added since `entry` was last found. It takes that one's place only once both are found. */
  private added?: EntryMark;
  private stored?: string;
  private isMissing = false;

  constructor(
    private readonly login: string,
    private readonly retentionDays = MIN_RETENTION_DAYS_LENGTH,
    private entry?: EntryMark,
  ) {}

  /** What the next process must find. */
  get current(): EntryMark | undefined {
    return this.isMissing ? this.entry : (this.added ?? this.entry);
  }

  noteAdded({ id, time }: EntryMark): void {
    if (this.isRetained(this.entry)) this.added = { id, time };
    else this.entry = { id, time };
  }

  /** Takes in the owner's note or, in a journal from before there were marks, the latest entry. */
  async recall(db: Queryable): Promise<void> {
    const [{ value }] = (await db.query(
      `SELECT coalesce((SELECT value FROM eppq_notes WHERE login = $1 AND name = $2),
                       (SELECT json_build_object('id', id, 'time', time)::text FROM eppq_writes
                         WHERE login = $1 AND seq > 0 ORDER BY seq DESC LIMIT 1)) AS value`,
      [this.login, NOTE],
    )) as [{ value: string | null }];
    const noted = value === null ? undefined : (JSON.parse(value) as EntryMark);
    if (!noted || noted.id === this.entry?.id) return;
    this.noteAdded(noted);
    // A loss is reported to whoever looks a write up.
    await this.verify(db).catch(() => undefined);
  }

  /** For a visitor, who remembers nothing and relies on the owner's note. */
  async recallAndVerify(db: Queryable): Promise<void> {
    await this.recall(db);
    await this.verify(db);
  }

  /** Rejects if an entry has gone that pruning cannot have removed. */
  async verify(db: Queryable): Promise<void> {
    const { entry, added } = this;
    const expected = [entry, added].filter((mark) => this.isRetained(mark));
    if (expected.length === 0) return;
    const sql = 'SELECT id FROM eppq_writes WHERE login = $1 AND id = ANY($2)';
    const found = await db.query<{ id: string }>(sql, [this.login, expected.map(({ id }) => id)]);
    const missing = expected.find((mark) => !found.some(({ id }) => id === mark.id));
    this.isMissing = missing !== undefined;
    this.entry = missing ?? added ?? this.entry;
    if (missing) throw new JournalError(LOSS);
    if (this.added === added) this.added = undefined;
  }

  /** For the owner. After a loss it writes each time, since the note may have gone too. */
  async save(db: Queryable, { hasFailed }: { hasFailed: boolean }): Promise<void> {
    const value = JSON.stringify(this.entry ?? null);
    if (!this.entry || (value === this.stored && !hasFailed)) return;
    const sql = 'INSERT INTO eppq_notes VALUES ($1, $2, $3) ON CONFLICT (login, name) DO UPDATE SET value = $3';
    await db.query(sql, [this.login, NOTE, value]);
    this.stored = value;
  }

  private isRetained(mark?: EntryMark): mark is EntryMark {
    return mark !== undefined && mark.time > Date.now() - this.retentionDays * DAY_MS + MARGIN_MS;
  }
}
