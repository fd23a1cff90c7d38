import { Socket } from 'node:net';
import { Client, type QueryResultRow } from 'pg';
import { dualStackOptions } from '../../util/dual-stack';
import { sharedAbort } from '../../util/signals';
import { messageOf } from '../../util/values';
import { unlessAborted, within } from '../../util/waiting';

const TICK_MS = 250;
const CLOSE_PATIENCE_MS = 1000;

export interface Queryable {
  query<Row extends QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]>;
}

export interface ConnectionOptions {
  url: string;
  /** Shown in `pg_stat_activity`. */
  name: string;
  /** The server ends the session, and so frees its locks, after this long without a word from us. */
  failoverMs: number;
  /** We end it after this long without an answer. */
  patienceMs: number;
}

/** The connection ended under a statement, which may have been committed. */
export class ConnectionLost extends Error {}

/** pg calls `connect(port, host)` or `connect(path)`, and has no way to add options. */
function dualStackSocket(timeoutMs: number): Socket {
  const socket = new Socket();
  const connectWith = socket.connect.bind(socket);
  const connect = (port: number | string, host?: string) =>
    connectWith(
      host === undefined ? { path: String(port) } : { port: Number(port), host, ...dualStackOptions(timeoutMs) },
    );
  return Object.assign(socket, { connect });
}

/** One session with PostgreSQL. It never reconnects: locks end with their session, and their holder must know. */
export class Connection implements Queryable {
  private readonly ending = sharedAbort();
  /** Aborts with the cause, before any statement fails for it. */
  readonly ended: AbortSignal = this.ending.signal;
  private readonly client: Client;
  private readonly watch: NodeJS.Timeout;
  private unanswered = 0;
  private silentMs = 0;

  private constructor({ url, name, patienceMs }: ConnectionOptions) {
    const stream = () => dualStackSocket(patienceMs);
    this.client = new Client({ connectionString: url, application_name: name, pipeline: true, stream });
    this.client.on('error', (error) => this.end(error));
    // Counted in ticks, not by the clock: a process that was itself busy or suspended must not blame the server.
    this.watch = setInterval(() => {
      if (this.unanswered > 0 && (this.silentMs += TICK_MS) >= patienceMs)
        this.end(new Error(`it has not answered for ${patienceMs} ms`));
    }, TICK_MS).unref();
  }

  static async open(terms: ConnectionOptions, signal: AbortSignal = new AbortController().signal): Promise<Connection> {
    const connection = new Connection(terms);
    try {
      await unlessAborted(connection.watched(connection.client.connect()), signal);
      await unlessAborted(connection.setUp(terms), signal);
      return connection;
    } catch (error) {
      connection.end(error);
      throw error;
    }
  }

  /** Any error but `ConnectionLost` means that the statement changed nothing. */
  async query<Row extends QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]> {
    this.ended.throwIfAborted();
    try {
      return (await this.watched(this.client.query<Row>(sql, values))).rows;
    } catch (error) {
      // A server that is going down also says so with an error. Only one that still answers has rolled back.
      const isAlive = await this.watched(this.client.query(';')).catch(() => false);
      if (isAlive) throw error;
      this.end(error);
      throw new ConnectionLost(messageOf(error), { cause: error });
    }
  }

  async close(): Promise<void> {
    if (!this.ended.aborted) await within(CLOSE_PATIENCE_MS, this.client.end());
    this.end(new Error('it is closed'));
  }

  end(cause: unknown): void {
    clearInterval(this.watch);
    this.ending.abort(cause);
    this.client.connection.stream.destroy();
  }

  private async setUp({ failoverMs }: ConnectionOptions): Promise<void> {
    const [server] = await this.query<{ version: number; encoding: string }>(
      `SELECT current_setting('server_version_num')::int / 10000 AS version, getdatabaseencoding() AS encoding`,
    );
    if (!server || server.version < 14) throw new Error('eppq needs PostgreSQL 14 or later');
    if (!['UTF8', 'SQL_ASCII'].includes(server.encoding))
      throw new Error(`its encoding is ${server.encoding}, which cannot hold every name: make it with UTF8`);
    // A stricter `synchronous_commit` of the server's stays. With `off`, a write could leave before it is on disk.
    await this.query(
      `SELECT set_config('idle_session_timeout', $1, false),
              set_config('idle_in_transaction_session_timeout', $1, false),
              set_config('default_transaction_isolation', 'read committed', false),
              set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), false)`,
      [String(failoverMs)],
    );
  }

  private async watched<T>(answer: Promise<T>): Promise<T> {
    this.unanswered++;
    try {
      return await unlessAborted(answer, this.ended);
    } finally {
      this.unanswered--;
      this.silentMs = 0;
    }
  }
}
