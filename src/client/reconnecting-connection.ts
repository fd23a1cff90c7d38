import { EventEmitter, once } from 'node:events';
import type { ChannelModel } from 'amqplib';
import { Dialler } from '../amqp/dial';
import type { BrokerUrl } from '../amqp/nodes';
import { sharedAbortController } from '../util/signals';
import { messageOf } from '../util/values';
import { backoff, pause, resultWithin, unlessAborted } from '../util/waiting';

const FIRST_RETRY_MS = 100;
const MAX_RETRY_MS = 5000;
const CLOSE_TIMEOUT_MS = 2000;

/** One open AMQP connection. Any channel error ends the whole connection, so reconnecting is the only recovery path. */
export interface ActiveConnection {
  connection: ChannelModel;
  ended: AbortSignal;
  end: (cause: unknown) => void;
}

/** A broker connection that reconnects by itself. `setUp` creates the channels and consumers on each new connection. */
export class ReconnectingConnection<Resource> {
  /** Why the broker cannot be reached, or `undefined` while connected. */
  lastError?: string;
  private current?: { active: ActiveConnection; resource: Resource };
  private readonly events = new EventEmitter().setMaxListeners(0);
  private readonly closing = sharedAbortController();
  private readonly dialler: Dialler;
  private running?: Promise<void>;

  constructor(
    url: BrokerUrl,
    private readonly name: string,
    private readonly setUp: (active: ActiveConnection) => Promise<Resource>,
    private readonly onError: (error: Error) => void,
  ) {
    this.dialler = new Dialler(url);
  }

  /** Connects, and rejects if this first attempt fails: a wrong address or password should be reported, not retried. */
  async open(): Promise<void> {
    const first = this.connect();
    this.running = first.then(
      () => this.reconnectUntilClosed(),
      () => undefined,
    );
    await first;
  }

  /** Waits until connected and returns what `setUp` created. Rejects when the signal aborts. */
  async ready(signal: AbortSignal): Promise<Resource> {
    while (!this.current || this.current.active.ended.aborted) await once(this.events, 'connected', { signal });
    return this.current.resource;
  }

  async close(beforeClose?: () => Promise<void> | undefined): Promise<void> {
    this.closing.abort();
    await this.running;
    const active = this.current?.active;
    if (!active || active.ended.aborted) return;
    const closeGracefully = async () => {
      await beforeClose?.();
      await active.connection.close();
    };
    // The AMQP close handshake never finishes while the broker has a resource alarm.
    await resultWithin(CLOSE_TIMEOUT_MS, closeGracefully()).catch(() => undefined);
    active.end(new Error('closed'));
  }

  private async reconnectUntilClosed(): Promise<void> {
    const { signal } = this.closing;
    for (let failures = 1; this.current; failures++) {
      const { ended } = this.current.active;
      const startedAt = performance.now();
      while (!signal.aborted && !ended.aborted) await pause(Infinity, signal, ended);
      if (performance.now() - startedAt > MAX_RETRY_MS) failures = 1;
      if (this.lastError === undefined) this.reportError(ended.reason);
      if (!this.dialler.hasUntried(failures)) await pause(backoff(failures, FIRST_RETRY_MS, MAX_RETRY_MS), signal);
      if (signal.aborted) return;
      await this.connect().catch((error: unknown) => this.reportError(error));
    }
  }

  private reportError(cause: unknown): void {
    if (this.closing.signal.aborted) return;
    const message = `no contact with the broker: ${messageOf(cause)}`;
    if (message !== this.lastError) this.onError(new Error(message, { cause }));
    this.lastError = message;
  }

  private async connect(): Promise<void> {
    const controller = sharedAbortController();
    const end = (cause: unknown) => controller.abort(cause);
    const build = async () => {
      const { connection } = await this.dialler.dial(this.name, controller.signal);
      connection.on('close', (error) => end(error ?? new Error('the connection was closed')));
      const active = { connection, ended: controller.signal, end };
      return { active, resource: await this.setUp(active) };
    };
    try {
      this.current = await unlessAborted(build(), this.closing.signal);
    } catch (error) {
      end(error);
      throw error;
    }
    this.lastError = undefined;
    this.events.emit('connected');
  }
}
