import type Database from 'libsql';
import type { Reply } from '../epp/reply';
import type { Step } from './plan';
import type { Run } from './state';

/** `sent`: it may have left, and no reply came. */
export interface Recorded {
  outcome: Reply['outcome'] | 'sent';
  reply?: Reply;
  /** The journal has had its key since no earlier than this. */
  time: number;
}

/** An earlier row that was to acquire `object`. */
export type Prerequisite = Pick<Step, 'line' | 'command' | 'content'> & { object: string };

const RECORDS_PER_CHECKPOINT = 500;

/** The writes of one run. */
export class Ledger {
  private readonly select: Database.Statement;
  private readonly upsert: Database.Statement;
  private readonly selectLater: Database.Statement;
  private readonly selectPrerequisites: Database.Statement;
  private records = 0;

  constructor(
    private readonly db: Database.Database,
    readonly run: Run,
  ) {
    this.select = db.prepare('SELECT outcome, reply, time FROM state.writes WHERE run = ? AND content = ?');
    this.upsert = db.prepare('INSERT OR REPLACE INTO state.writes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)');
    this.selectLater = db.prepare(`
      SELECT plan.line FROM plan CROSS JOIN state.writes ON run = ? AND writes.content = plan.content
      WHERE plan.objects = ? AND plan.line > ? AND plan.registry = ? AND plan.content IS NOT NULL
        AND outcome IN ('done', 'pending') AND plan.command NOT GLOB ? LIMIT 1`);
    this.selectPrerequisites = db.prepare(`
      SELECT line, command, content, value AS object FROM json_each(:requires) CROSS JOIN plan ON line = (
        SELECT max(line) FROM acquisitions WHERE registry = :registry AND object = value AND line < :line)
      ORDER BY line`);
  }

  recall({ content }: Pick<Step, 'content'>): Recorded | undefined {
    const row = this.select.get([this.run.number, content]) as
      (Omit<Recorded, 'reply'> & { reply: string | null }) | undefined;
    return row && { ...row, reply: row.reply === null ? undefined : (JSON.parse(row.reply) as Reply) };
  }

  /** With no reply, as `sent`. */
  record({ content, line, registry, command, objects }: Step, time: number, reply?: Reply): void {
    const answer = reply ? [reply.outcome, JSON.stringify(reply)] : ['sent', null];
    this.upsert.run([this.run.number, content, line, registry, command, objects, time, ...answer]);
    // Unlike an automatic checkpoint, this one takes the write lock. Another batch in the folder then cannot reset the
    // WAL at the same instant, which SQLite before 3.51.3 may not survive (sqlite.org/wal.html#walresetbug).
    if (++this.records % RECORDS_PER_CHECKPOINT === 0) this.db.exec('PRAGMA state.wal_checkpoint(RESTART)');
  }

  prerequisitesOf({ requires, registry, line }: Step): Prerequisite[] {
    if (requires.length === 0) return [];
    return this.selectPrerequisites.all({ requires: JSON.stringify(requires), registry, line }) as Prerequisite[];
  }

  /** The line of a later write to the same object that has happened already. */
  overtakerOf({ objects, line, registry, command }: Step): number | undefined {
    if (objects === '') return undefined;
    // A renewal and an update give the same result in either order.
    const harmless = command === 'renewDomain' ? 'update*' : command.startsWith('update') ? 'renewDomain' : '';
    return (this.selectLater.get([this.run.number, objects, line, registry, harmless]) as { line: number } | undefined)
      ?.line;
  }
}
