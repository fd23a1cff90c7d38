// Tables that were dropped or emptied look like those of a first start. To detect that, each host remembers one recent
// entry of the login (the mark), which must still be there. The owner also stores the mark in a note, for hosts that
// start later.
import { DAY_MS } from '../../epp/response/dates';
import { JournalLoss } from '../journal';
import type { EntryMark } from '../login-lock';
import type { Queryable } from './connection';

const MARK_NOTE = 'mark';
const MIN_RETENTION_DAYS = 1;
/** Allows for clock skew on another host that prunes. */
const MARGIN_MS = 3_600_000;

const LOSS_MESSAGE =
  'entries that it had are gone, so the keys of earlier writes may be missing. Put them back. If you cannot, stop eppq ' +
  `on every host, and restore a backup or delete the login's row "${MARK_NOTE}" from eppq_notes to go on without them ` +
  '(see "A lost or damaged journal" in docs/reference/journal.md)';

/** Detects that a login's entries have been lost from PostgreSQL. */
export class PostgresMark {
  /** An entry that was added since `entry` was last verified. It replaces `entry` only once both have been found. */
  private added?: EntryMark;
  private stored?: string;
  private isMissing = false;

  constructor(
    private readonly login: string,
    private readonly retentionDays = MIN_RETENTION_DAYS,
    private entry?: EntryMark,
  ) {}

  /** The entry that the next process must find. */
  get current(): EntryMark | undefined {
    return this.isMissing ? this.entry : (this.added ?? this.entry);
  }

  noteAdded({ id, time }: EntryMark): void {
    if (this.isRetained(this.entry)) this.added = { id, time };
    else this.entry = { id, time };
  }

  /** Loads the mark from the owner's note or, in a journal from before there were marks, from the latest entry. */
  async load(db: Queryable): Promise<void> {
    const [{ value }] = (await db.query(
      `SELECT coalesce((SELECT value FROM eppq_notes WHERE login = $1 AND name = $2),
                       (SELECT json_build_object('id', id, 'time', time)::text FROM eppq_writes
                         WHERE login = $1 AND seq > 0 ORDER BY seq DESC LIMIT 1)) AS value`,
      [this.login, MARK_NOTE],
    )) as [{ value: string | null }];
    const noted = value === null ? undefined : (JSON.parse(value) as EntryMark);
    if (!noted || noted.id === this.entry?.id) return;
    this.noteAdded(noted);
    // A loss is ignored here, because the next search for a write reports it.
    await this.verify(db).catch(() => undefined);
  }

  /** Checks the journal for a non-owner, which has no mark of its own and relies on the owner's note. */
  async loadAndVerify(db: Queryable): Promise<void> {
    await this.load(db);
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
    if (missing) throw new JournalLoss(LOSS_MESSAGE);
    if (this.added === added) this.added = undefined;
  }

  /** Stores the mark in the owner's note. After a loss it writes on every call, since the note may have gone too. */
  async save(db: Queryable, { hasFailed }: { hasFailed: boolean }): Promise<void> {
    const value = JSON.stringify(this.entry ?? null);
    if (!this.entry || (value === this.stored && !hasFailed)) return;
    const sql = 'INSERT INTO eppq_notes VALUES ($1, $2, $3) ON CONFLICT (login, name) DO UPDATE SET value = $3';
    await db.query(sql, [this.login, MARK_NOTE, value]);
    this.stored = value;
  }

  /** Whether the entry is too recent to have been pruned. */
  private isRetained(mark?: EntryMark): mark is EntryMark {
    return mark !== undefined && mark.time > Date.now() - this.retentionDays * DAY_MS + MARGIN_MS;
  }
}
