import type { QueryResultRow } from 'pg';
import { messageOf } from '../../util/values';
import { unlessAborted } from '../../util/waiting';
import { JournalError } from '../journal';
import { Connection, type ConnectionOptions, type Queryable } from './connection';
import { migrate } from './format';

export type SharedSettings = Pick<ConnectionOptions, 'url' | 'failoverMs'>;

/** The database at `journal.url`. It connects on demand, so it recovers by itself when the server is back. */
export class Database implements Queryable {
  /** The database's host and name, with no password. */
  readonly address: string;
  private readonly options: ConnectionOptions;
  private opening?: Promise<Connection>;
  private readonly closing = new AbortController();

  /**
   * The default time-out is shorter than `failoverMs`, so that an owner who is cut off stops before its successor
   * starts.
   */
  constructor({ url, failoverMs }: SharedSettings, name: string, timeoutMs = Math.round((failoverMs * 2) / 3)) {
    this.options = { url, failoverMs, name: `eppq ${name}`, timeoutMs };
    const { host, pathname, searchParams } = new URL(url);
    this.address = `${searchParams.get('host') ?? host}${pathname}`;
  }

  /** Returns the open connection, or opens a new one. */
  connect(): Promise<Connection> {
    if (this.closing.signal.aborted) return Promise.reject(new Error('it is closed'));
    return (this.opening ??= this.open().catch((error: unknown) => {
      this.opening = undefined;
      throw error;
    }));
  }

  async query<Row extends QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]> {
    return (await this.connect()).query<Row>(sql, values);
  }

  /** Wraps an error in a `JournalError` whose message names this database. */
  toJournalError(cause: unknown, ErrorClass = JournalError): JournalError {
    return new ErrorClass(`The journal at ${this.address} cannot be used: ${messageOf(cause)}`, { cause });
  }

  async close(): Promise<void> {
    this.closing.abort(new Error('it is closed'));
    await (await this.opening?.catch(() => undefined))?.close();
  }

  private async open(): Promise<Connection> {
    const { signal } = this.closing;
    const connection = await Connection.open(this.options, signal);
    try {
      await unlessAborted(migrate(connection), signal);
      connection.ended.throwIfAborted();
    } catch (error) {
      connection.end(error);
      throw error;
    }
    connection.ended.addEventListener('abort', () => (this.opening = undefined));
    return connection;
  }
}
