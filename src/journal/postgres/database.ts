import type { QueryResultRow } from 'pg';
import { messageOf } from '../../util/values';
import { unlessAborted } from '../../util/waiting';
import { JournalError } from '../journal';
import { Connection, type Queryable, type ConnectionOptions } from './connection';
import { migrate } from './format';

export type SharedSettings = Pick<ConnectionOptions, 'url' | 'failoverMs'>;

/** The database behind `journal.url`. It connects on need, so it recovers by itself when the server is back. */
export class Database implements Queryable {
  /** Its host and name, with no password. */
  readonly address: string;
  private readonly terms: ConnectionOptions;
  private opening?: Promise<Connection>;
  private readonly closing = new AbortController();

  /** By default it gives up before the server would, so that an owner who is cut off leaves before the next comes. */
  constructor({ url, failoverMs }: SharedSettings, name: string, patienceMs = Math.round((failoverMs * 2) / 3)) {
    this.terms = { url, failoverMs, name: `eppq ${name}`, patienceMs };
    const { host, pathname, searchParams } = new URL(url);
    this.address = `${searchParams.get('host') ?? host}${pathname}`;
  }

  /** The session that is open, else a new one. */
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

  /** In the words that operators are shown. */
  fault(cause: unknown, Kind = JournalError): JournalError {
    return new Kind(`The journal at ${this.address} cannot be used: ${messageOf(cause)}`, { cause });
  }

  async close(): Promise<void> {
    this.closing.abort(new Error('it is closed'));
    await (await this.opening?.catch(() => undefined))?.close();
  }

  private async open(): Promise<Connection> {
    const { signal } = this.closing;
    const connection = await Connection.open(this.terms, signal);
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
