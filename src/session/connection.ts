import type { Socket } from 'node:net';
import type { Frame } from '../epp/frame';
import { maskQuoted } from '../epp/mask';
import { masker } from '../registries/masking';
import { readFrame } from '../catalog/read-frame';
import { isRefusal, type Response } from '../epp/response/response';
import { endsSession } from '../epp/result-codes';
import type { Log } from '../util/log';
import { present } from '../util/values';
import { deferred, type Deferred } from '../util/waiting';
import { decodeXml } from '../xml/decode';
import { encodeFrame, FrameDecoder, FramingError } from './framing';
import { FencedWriter } from './fenced-writer';
import { withoutPasswords } from './quoted-passwords';
import type { SessionSettings } from './settings';
import { explain } from './socket';

/**
 * What may have become of a command whose connection closed. `unwritten`: it never left. `over`: the registry hung up
 * or answered. `running`: we gave up, and the registry may still be at it.
 */
export type Loss = 'unwritten' | 'over' | 'running';

export class LostAnswer extends Error {
  constructor(
    message: string,
    readonly loss: Loss,
  ) {
    super(message);
  }
}

interface Awaited {
  expects: Frame['expects'];
  transactionId?: string;
  /** The auth codes in the command, which its answer may quote. */
  secrets: string[];
  answer: Deferred<Response>;
  timer: NodeJS.Timeout;
}

/** Pairs frames with their answers, in order. At the first doubt about whose answer a frame is, it closes. */
export class Connection {
  readonly greeting: Promise<Response>;
  private readonly ending = deferred<string>();
  /** Resolves with the reason. */
  readonly closed = this.ending.promise;

  private readonly decoder = new FrameDecoder();
  private readonly awaited: Awaited[] = [];
  private readonly writer: FencedWriter;
  private reason?: string;

  constructor(
    private readonly socket: Socket,
    private readonly settings: Pick<
      SessionSettings,
      'catalog' | 'commandTimeoutMs' | 'pipeline' | 'namespaces' | 'password' | 'newPassword' | 'watcher' | 'permit'
    >,
    private readonly log: Log,
  ) {
    this.writer = new FencedWriter(socket, settings.pipeline > 1, settings.permit, () =>
      this.close('the login was lost'),
    );
    this.greeting = this.await('greeting');
    socket.on('data', (chunk: Buffer) => this.receive(chunk));
    socket.on('error', (error: NodeJS.ErrnoException) => {
      this.close(`the connection failed: ${explain(error)}`, error.code === 'ECONNRESET' ? 'over' : 'running');
    });
    for (const event of ['end', 'close']) socket.on(event, () => this.close('the registry hung up', 'over'));
  }

  get isOpen(): boolean {
    return this.reason === undefined;
  }

  /** Rejects only with `LostAnswer`. */
  exchange(frame: Frame, transactionId: string): Promise<Response> {
    if (this.reason !== undefined) return Promise.reject(new LostAnswer(this.reason, 'unwritten'));
    const xml = frame.render(transactionId, this.settings.namespaces);
    this.trace('Sent', xml);
    this.writer.write(encodeFrame(xml));
    return this.await(frame.expects, transactionId, masker.secretsInXml(xml));
  }

  close(reason: string, loss: Loss = 'running'): void {
    if (this.reason !== undefined) return;
    this.reason = reason;
    this.socket.destroy();
    for (const { answer, timer } of this.awaited.splice(0)) {
      clearTimeout(timer);
      answer.reject(new LostAnswer(reason, loss));
    }
    this.settings.watcher?.closed(reason);
    this.ending.resolve(reason);
  }

  private await(expects: Awaited['expects'], transactionId?: string, secrets: string[] = []): Promise<Response> {
    const { commandTimeoutMs } = this.settings;
    const timer = setTimeout(() => this.close(`no ${expects} came within ${commandTimeoutMs} ms`), commandTimeoutMs);
    const answer = deferred<Response>();
    this.awaited.push({ expects, transactionId, secrets, answer, timer });
    return answer.promise;
  }

  private receive(chunk: Buffer): void {
    try {
      for (const frame of this.decoder.push(chunk)) if (this.isOpen) this.accept(decodeXml(frame));
    } catch (error) {
      if (!(error instanceof FramingError)) throw error;
      this.close(error.message);
    }
  }

  private accept(xml: string): void {
    this.trace('Received', xml);
    const response = readFrame(this.settings.catalog, xml, this.settings.namespaces);
    const [oldest] = this.awaited;
    // Unreadable text may be a proxy's own time-out page, with the command still running behind it.
    if (!response) {
      this.close('the registry sent an unreadable frame');
      return;
    }
    if (!oldest) {
      this.close(`the registry sent ${response.code ?? 'a greeting'} unasked`);
      return;
    }
    if (!answers(response, oldest)) {
      this.close('the registry answered another command than the one sent');
      return;
    }

    this.awaited.shift();
    clearTimeout(oldest.timer);
    // A registry that leaves out the clTRID was still sent one.
    const transactionId = oldest.expects === 'response' ? (oldest.transactionId ?? null) : null;
    oldest.answer.resolve({ ...withoutQuotes(response, oldest.secrets), transactionId });
    if (endsSession(response.code)) this.close(`the registry ended the session with ${String(response.code)}`, 'over');
  }

  private trace(verb: 'Sent' | 'Received', xml: string): void {
    const { watcher } = this.settings;
    if (!watcher && !this.log.isLevelEnabled('debug')) return;
    const quoted = this.awaited.flatMap(({ secrets }) => secrets);
    const masked = withoutPasswords(masker.maskXml(xml, quoted), this.settings);
    watcher?.frame(verb === 'Sent' ? 'sent' : 'received', masked);
    this.log.debug({ xml: masked }, `${verb} a frame`);
  }
}

/** Masks an auth code that the registry quotes in its result. In `data` it stays, since the caller asked for that. */
function withoutQuotes(response: Response, secrets: string[]): Response {
  if (secrets.length === 0) return response;
  const { message, details, unparsed, raw } = response;
  const masked = maskQuoted({ message, details }, secrets);
  const isQuoted = isRefusal(response) || masked.message !== message;
  return isQuoted ? present({ ...response, ...masked, ...maskQuoted({ unparsed, raw }, secrets) }) : response;
}

/** A response with no clTRID answers the oldest command in flight. */
function answers(response: Response, { expects, transactionId }: Awaited): boolean {
  if (expects === 'greeting') return response.code === null || isRefusal(response);
  return response.code !== null && (response.transactionId ?? transactionId) === transactionId;
}
