import type { TLSSocket } from 'node:tls';
import { encodeFrame } from '../../session/framing';
import type { Cancel, Timers } from '../time';

const LINGER_MS = 1000;

/** Sends a connection's frames in order, each at its due time. The delays overlap, as network latency does. */
export class Outbox {
  private readonly queue: { due: number; deliver: () => void }[] = [];
  private cancelTimer?: Cancel;

  constructor(
    private readonly socket: TLSSocket,
    private readonly timers: Timers,
    private readonly onWritten: (xml: string) => void,
  ) {
    socket.once('close', () => this.cancelTimer?.());
  }

  get isEmpty(): boolean {
    return this.queue.length === 0;
  }

  /** `due` is a `performance.now()` time. */
  send(xml: string, due: number): void {
    this.enqueue(due, () => {
      this.socket.write(encodeFrame(xml));
      this.onWritten(xml);
    });
  }

  /** Half-closes the socket and destroys it later, because a reset could discard responses that are still unread. */
  end(due: number): void {
    this.enqueue(due, () => {
      this.socket.end();
      this.cancelTimer = this.timers.after(LINGER_MS, () => this.socket.destroy());
    });
  }

  private enqueue(due: number, deliver: () => void): void {
    if (this.queue.push({ due, deliver }) === 1) this.flush();
  }

  private flush(): void {
    for (let next = this.queue[0]; next && this.socket.writable; next = this.queue[0]) {
      if (next.due > performance.now()) {
        this.cancelTimer = this.timers.exactlyAt(next.due, () => this.flush());
        return;
      }
      this.queue.shift();
      next.deliver();
    }
  }
}
