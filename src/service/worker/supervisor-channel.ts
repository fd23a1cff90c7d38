import type { Log } from '../../util/log';
import { sharedAbort } from '../../util/signals';
import { deferred } from '../../util/waiting';
import { type IpcRequest, type IpcWithdrawal, type FromWorker, HEARTBEAT_MS, type ToWorker } from '../ipc/protocol';
import { emptyCounters } from '../ipc/login-health';

type Report = Omit<Extract<FromWorker, { type: 'heartbeat' }>, 'type'>;

/** The supervisor, as a child sees it. */
export class SupervisorChannel {
  private readonly started = deferred<ToWorker & { type: 'start' }>();
  private readonly stop = sharedAbort();
  readonly start = this.started.promise;
  readonly stopping = this.stop.signal;
  /** The supervisor that the login is being handed to. */
  heir?: string;
  private take?: (ipcRequest: IpcRequest | IpcWithdrawal) => void;
  private logLevel?: string;
  private setLogLevel?: (level: string) => void;
  private isPardonDue = false;
  private pardon?: () => void;
  private report: () => Report = () => ({ vitals: { state: 'starting', sessions: 0 }, tally: emptyCounters() });

  constructor() {
    process.on('message', (message: ToWorker) => {
      if (message.type === 'start') this.started.resolve(message);
      else if (message.type === 'errands') for (const ipcRequest of message.ipcRequests) this.take?.(ipcRequest);
      else if (message.type === 'reloaded') this.hearReload(message.logLevel);
      else {
        this.heir = message.heir;
        this.stop.abort();
      }
    });
    // No draining: a new supervisor may be starting, and the journal has all that it needs.
    process.on('disconnect', () => process.exit(1));
    // A terminal or an init system signals the whole group. The supervisor gets those too, and decides.
    for (const signal of ['SIGINT', 'SIGHUP']) process.on(signal, () => undefined);
    process.on('SIGTERM', () => this.stop.abort());
    setInterval(() => void this.beat(), HEARTBEAT_MS);
    void this.beat();
  }

  /** Says what each heartbeat carries from now on. */
  reportWith(report: () => Report): void {
    this.report = report;
  }

  /** Resolves once the heartbeat has left. */
  beat(): Promise<void> {
    return this.deliver({ type: 'heartbeat', ...this.report() });
  }

  /** Resolves once the message has left, or cannot. */
  readonly deliver = (message: FromWorker): Promise<void> =>
    new Promise((resolve) => process.send?.(message, () => resolve()));

  tell(message: FromWorker): void {
    process.send?.(message, () => undefined);
  }

  /** The supervisor holds its errands back until this is called. */
  onIpcRequest(listener: (ipcRequest: IpcRequest | IpcWithdrawal) => void): void {
    this.take = listener;
    this.tell({ type: 'ready' });
  }

  onLogLevel(listener: (level: string) => void): void {
    this.setLogLevel = listener;
    if (this.logLevel !== undefined) listener(this.logLevel);
  }

  /** Each reload ends the wait after a refused password. One that came before this call counts too. */
  onPardon(listener: () => void): void {
    this.pardon = listener;
    if (this.isPardonDue) listener();
  }

  forgetPardon(): void {
    this.isPardonDue = false;
  }

  /** Only the stack: Node would also print an error's properties, which can hold a request. */
  reportCrashesTo(log: Log): void {
    process.on('uncaughtException', (error: unknown) => {
      log.error({ stack: error instanceof Error ? error.stack : String(error) }, 'The child failed');
      process.exit(1);
    });
  }

  private hearReload(logLevel: string): void {
    this.logLevel = logLevel;
    this.setLogLevel?.(logLevel);
    this.isPardonDue = true;
    this.pardon?.();
  }
}
