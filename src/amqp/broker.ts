import { createHash } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import type { Event } from '../epp/event';
import { masker } from '../registries/masking';
import type { Log } from '../util/log';
import { messageOf } from '../util/values';
import { backoff, pause } from '../util/waiting';
import { Dialler } from './dial';
import { BrokerConnection, type Outgoing } from './broker-connection';
import { addressOf, namesFor } from './names';
import type { BrokerUrl } from './nodes';
import { MessageTooLarge } from './publisher';
import { encode, shortenEvent } from './shorten';
import { IsolatedPublisher } from './isolated-publisher';
import type { Topology } from './topology';

const FIRST_RETRY_MS = 250;
const MAX_RETRY_MS = 5000;
const INSPECT_EVERY_MS = 30_000;

/** Routed nowhere. Only its confirm matters. */
const PROBE: Outgoing = { exchange: '', routingKey: '', content: Buffer.alloc(0), options: {} };

/** Keeps a line to the broker, and publishes through any number of its failures. */
export class Broker extends EventEmitter<{ change: []; line: []; lineLost: [] }> {
  readonly names: ReturnType<typeof namesFor>;
  line?: BrokerConnection;
  private readonly dialler: Dialler;
  private readonly sideLine: IsolatedPublisher;
  private probe?: Promise<unknown>;
  private latestFailure?: string;

  constructor(
    private readonly url: BrokerUrl,
    readonly topology: Topology,
    private readonly log: Log,
  ) {
    super();
    this.setMaxListeners(0);
    this.names = namesFor(topology.exchange);
    // Logins start at different nodes, and a queue is led by the node where it was made.
    this.dialler = new Dialler(url, createHash('sha256').update(topology.login).digest().readUInt16BE());
    this.sideLine = new IsolatedPublisher(`eppq ${topology.login} side line`);
  }

  /** Why nothing can be published, if that is known to be so. */
  get trouble(): string | undefined {
    if (!this.line) return this.latestFailure;
    return this.line.alarm === undefined ? undefined : `The broker has an alarm (${this.line.alarm})`;
  }

  async run(signal: AbortSignal): Promise<void> {
    let failures = 0;
    while (!signal.aborted) {
      const began = performance.now();
      const { cause, place } = await this.connect(signal).catch((cause: unknown) => ({ cause, place: this.url }));
      failures = performance.now() - began > MAX_RETRY_MS ? 1 : failures + 1;
      if (cause === signal.reason) return;
      this.latestFailure = `No contact with the broker at ${addressOf(place)}: ${messageOf(cause)}`;
      this.log.warn(this.latestFailure);
      if (!this.dialler.hasUntried(failures)) await pause(backoff(failures, FIRST_RETRY_MS, MAX_RETRY_MS), signal);
    }
  }

  async whenAway(): Promise<void> {
    while (this.line && this.line.alarm === undefined) await once(this, 'change');
  }

  /** Resolves once the broker has confirmed the message, which may then have been published more than once. */
  async publish(message: Outgoing): Promise<boolean> {
    return this.onLine((line) => line.publish(message));
  }

  /** For a message that may be what ended a line. With `isSuspect` it is kept off the line from the start. */
  async publishWarily(message: Outgoing, isSuspect: boolean): Promise<boolean> {
    let tries = isSuspect ? 1 : 0;
    return this.onLine((line) => (tries++ === 0 ? line.publish(message) : this.publishAside(message, line)));
  }

  /** Like `publish`, for a queue or binding of our own: if it is gone, it is made again. */
  async publishToOurs(message: Outgoing): Promise<boolean> {
    const mandatory = { ...message, options: { ...message.options, mandatory: true, persistent: true } };
    if (await this.publish(mandatory)) return true;
    await this.onLine((line) => line.redeclare());
    return this.publish(mandatory);
  }

  /** Publishes the content or, if that is above the broker's `max_message_size`, what `shorten` makes of it. */
  async withinSizeLimit(
    content: Buffer,
    shorten: (limit: number) => Buffer,
    publish: (content: Buffer) => Promise<boolean>,
  ): Promise<boolean> {
    try {
      return await publish(content);
    } catch (error) {
      if (!(error instanceof MessageTooLarge)) throw error;
      const shorter = shorten(error.limit);
      if (shorter.length > error.limit) {
        this.log.error(`A message ${error.message}, and it cannot be made short enough`);
        return false;
      }
      this.log.warn(`A message ${error.message}, so a shorter one goes in its place`);
      // The next try may reach a node with a lower limit.
      return this.withinSizeLimit(shorter, shorten, publish);
    }
  }

  readonly publishEvent = (event: Event): Promise<boolean> => {
    const whole = encode(event);
    const shorten = (limit: number) => encode(shortenEvent(event, limit));
    return this.withinSizeLimit(whole, shorten, async (content) => {
      const message: Outgoing = {
        exchange: this.names.events,
        routingKey: `${event.type}.${event.registry}`,
        content,
        options: { contentType: 'application/json', messageId: event.id, type: event.type },
      };
      if (!(await this.publishToOurs(message))) return false;
      this.line?.watchFeed.copy(message);
      // The registry is about to delete its message, and then the log has the only whole copy.
      if (content !== whole && event.raw !== undefined)
        this.log.error(
          { event: event.id, xml: masker.maskXml(event.raw) },
          'A registry message was too large for its event',
        );
      return true;
    });
  };

  /** Waits out an alarm. The broker tells of one only by stopping a publisher, after its first message. */
  async acceptsMessages(): Promise<void> {
    await (this.probe ??= this.publish(PROBE)
      .then(() => this.publish(PROBE))
      .finally(() => (this.probe = undefined)));
  }

  private async publishAside(message: Outgoing, line: BrokerConnection): Promise<boolean> {
    const isConfirmed = await this.sideLine.publish(message, line.node);
    // If the node has gone, the message is not to blame, and the next line takes it.
    if (!isConfirmed) line.ended.throwIfAborted();
    return isConfirmed;
  }

  private async onLine<T>(work: (line: BrokerConnection) => Promise<T>): Promise<T> {
    for (;;) {
      const { line } = this;
      try {
        if (line && !line.ended.aborted) return await work(line);
      } catch (error) {
        if (error instanceof MessageTooLarge) throw error;
        line?.end(error);
      }
      if (this.line === line) await once(this, 'line');
    }
  }

  /** Resolves with what ended the line, and where it went. */
  private async connect(signal: AbortSignal): Promise<{ cause: unknown; place: BrokerUrl }> {
    const line = await BrokerConnection.open(this.dialler, this.topology, signal);
    this.log.info(`Connected to the broker at ${addressOf(line.node)}`);
    line.on('alarm', (reason) => {
      if (reason === undefined) this.log.info("The broker's alarm is over");
      else this.log.warn(`The broker has an alarm (${reason}), so requests wait`);
      this.emit('change');
    });
    this.line = line;
    this.latestFailure = undefined;
    this.emit('line');
    this.emit('change');

    // Nobody tells us when an exchange or the dead queue is deleted.
    const inspection = setInterval(
      () => void line.redeclare().catch((error: unknown) => line.end(error)),
      INSPECT_EVERY_MS,
    );
    while (!signal.aborted && !line.ended.aborted) await pause(Infinity, signal, line.ended);
    clearInterval(inspection);
    this.line = undefined;
    if (!signal.aborted) this.emit('lineLost');
    this.emit('change');
    this.sideLine.close();
    await line.close();
    return { cause: signal.aborted ? signal.reason : line.ended.reason, place: line.node };
  }
}
