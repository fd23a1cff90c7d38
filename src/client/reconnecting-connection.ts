import { EventEmitter, once } from 'node:events';
import type { ChannelModel } from 'amqplib';
import { Dialler } from '../amqp/dial';
import type { BrokerUrl } from '../amqp/nodes';
import { sharedAbort } from '../util/signals';
import { messageOf } from '../util/values';
import { backoff, pause, unlessAborted, within } from '../util/waiting';

const FIRST_RETRY_MS = 100;
const MAX_RETRY_MS = 5000;
const CLOSE_PATIENCE_MS = 2000;

/** One connection. Any fault ends it whole, so there is one way to recover: a new one. */
export interface ActiveConnection {
  connection: ChannelModel;
  ended: AbortSignal;
  end: (cause: unknown) => void;
}

/** Keeps a connection to the broker, and whatever `furnish` sets up on each new one. */
export class ReconnectingConnection<Furnished> {
  /** Why there is no connection, while there is none. */
  trouble?: string;
  private current?: { contact: ActiveConnection; furnished: Furnished };
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private readonly closing = sharedAbort();
  private readonly dialler: Dialler;
  private running?: Promise<void>;

  constructor(
    url: BrokerUrl,
    private readonly name: string,
    private readonly furnish: (contact: ActiveConnection) => Promise<Furnished>,
    private readonly onTrouble: (error: Error) => void,
  ) {
    this.dialler = new Dialler(url);
  }

  /** Only the first attempt can reject: a wrong address or password is better told than retried. */
  async open(): Promise<void> {
    const first = this.connect();
    this.running = first.then(
      () => this.keepUp(),
      () => undefined,
    );
    await first;
  }

  /** Waits for a connection, and rejects when the signal aborts. */
  async ready(signal: AbortSignal): Promise<Furnished> {
    while (!this.current || this.current.contact.ended.aborted) await once(this.changes, 'connected', { signal });
    return this.current.furnished;
  }

  async close(lastAct?: () => Promise<void> | undefined): Promise<void> {
    this.closing.abort();
    await this.running;
    const contact = this.current?.contact;
    if (!contact || contact.ended.aborted) return;
    const politely = async () => {
      await lastAct?.();
      await contact.connection.close();
    };
    // A polite close never ends while the broker has an alarm.
    await within(CLOSE_PATIENCE_MS, politely()).catch(() => undefined);
    contact.end(new Error('closed'));
  }

  private async keepUp(): Promise<void> {
    const { signal } = this.closing;
    for (let failures = 1; this.current; failures++) {
      const { ended } = this.current.contact;
      const began = performance.now();
      while (!signal.aborted && !ended.aborted) await pause(Infinity, signal, ended);
      if (performance.now() - began > MAX_RETRY_MS) failures = 1;
      if (this.trouble === undefined) this.complain(ended.reason);
      if (!this.dialler.hasUntried(failures)) await pause(backoff(failures, FIRST_RETRY_MS, MAX_RETRY_MS), signal);
      if (signal.aborted) return;
      await this.connect().catch((error: unknown) => this.complain(error));
    }
  }

  private complain(cause: unknown): void {
    if (this.closing.signal.aborted) return;
    const trouble = `no contact with the broker: ${messageOf(cause)}`;
    if (trouble !== this.trouble) this.onTrouble(new Error(trouble, { cause }));
    this.trouble = trouble;
  }

  private async connect(): Promise<void> {
    const controller = sharedAbort();
    const end = (cause: unknown) => controller.abort(cause);
    const build = async () => {
      const { connection } = await this.dialler.dial(this.name, controller.signal);
      connection.on('close', (error) => end(error ?? new Error('the connection was closed')));
      const contact = { connection, ended: controller.signal, end };
      return { contact, furnished: await this.furnish(contact) };
    };
    try {
      this.current = await unlessAborted(build(), this.closing.signal);
    } catch (error) {
      end(error);
      throw error;
    }
    this.trouble = undefined;
    this.changes.emit('connected');
  }
}
