import { Socket } from 'node:net';
import { Client, type QueryResultRow } from 'pg';
import { dualStackOptions } from '../../util/dual-stack';
import { sharedAbortController } from '../../util/signals';
import { messageOf } from '../../util/values';
import { resultWithin, TimeoutError, unlessAborted } from '../../util/waiting';

const TICK_MS = 250;
const CLOSE_TIMEOUT_MS = 1000;

export interface Queryable {
  query<Row extends QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]>;
}

export interface ConnectionOptions {
  url: string;
  /** Shown in `pg_stat_activity`. */
  name: string;
  /** The server ends the session, and so frees its locks, once it has been idle for this long. */
  failoverMs: number;
  /** We end the session once a statement has gone unanswered for this long. */
  timeoutMs: number;
}

/** The connection ended during a statement, which may have been committed. */
export class ConnectionLost extends Error {}

/**
 * Returns a socket with our dual-stack options. pg calls `connect(port, host)` or `connect(path)`, and cannot pass
 * options.
 */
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
  private readonly ending = sharedAbortController();
  /** Aborts with the cause when the session ends, before any statement is rejected because of it. */
  readonly ended: AbortSignal = this.ending.signal;
  private readonly client: Client;
  private readonly watchdog: NodeJS.Timeout;
  private unanswered = 0;
  private silentMs = 0;

  private constructor({ url, name, timeoutMs }: ConnectionOptions) {
    const stream = () => dualStackSocket(timeoutMs);
    this.client = new Client({ connectionString: url, application_name: name, pipeline: true, stream });
    this.client.on('error', (error) => this.end(error));
    // The time-out is counted in ticks, not by the clock, so that it does not fire because this process was busy or
    // suspended.
    this.watchdog = setInterval(() => {
      if (this.unanswered > 0 && (this.silentMs += TICK_MS) >= timeoutMs)
        this.end(new TimeoutError(`it has not answered for ${timeoutMs} ms`));
    }, TICK_MS).unref();
  }

  static async open(
    options: ConnectionOptions,
    signal: AbortSignal = new AbortController().signal,
  ): Promise<Connection> {
    const connection = new Connection(options);
    try {
      await unlessAborted(connection.withWatchdog(connection.client.connect()), signal);
      await unlessAborted(connection.setUp(options), signal);
      return connection;
    } catch (error) {
      connection.end(error);
      throw error;
    }
  }

  /** Runs a statement. Any error but `ConnectionLost` means that the statement changed nothing. */
  async query<Row extends QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]> {
    this.ended.throwIfAborted();
    try {
      return (await this.withWatchdog(this.client.query<Row>(sql, values))).rows;
    } catch (error) {
      // A server that is shutting down also sends an error. Only if it still answers is the statement sure to have been
      // rolled back.
      const isAlive = await this.withWatchdog(this.client.query(';')).catch(() => false);
      if (isAlive) throw error;
      this.end(error);
      throw new ConnectionLost(messageOf(error), { cause: error });
    }
  }

  async close(): Promise<void> {
    if (!this.ended.aborted) await resultWithin(CLOSE_TIMEOUT_MS, this.client.end());
    this.end(new Error('it is closed'));
  }

  end(cause: unknown): void {
    clearInterval(this.watchdog);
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
    // `synchronous_commit = off` is overridden, or a write could be sent before its entry is on disk. A stricter value
    // stays.
    await this.query(
      `SELECT set_config('idle_session_timeout', $1, false),
              set_config('idle_in_transaction_session_timeout', $1, false),
              set_config('default_transaction_isolation', 'read committed', false),
              set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), false)`,
      [String(failoverMs)],
    );
  }

  private async withWatchdog<T>(answer: Promise<T>): Promise<T> {
    this.unanswered++;
    try {
      return await unlessAborted(answer, this.ended);
    } finally {
      this.unanswered--;
      this.silentMs = 0;
    }
  }
}
