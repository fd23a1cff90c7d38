import type { Socket } from 'node:net';
import type { Permit } from '../util/permit';

/** Puts frames on a socket, in order, and only under a valid permit. */
export class FencedWriter {
  private held: Buffer[] = [];

  /** `gathers`: the frames of one turn of the event loop share a system call, which is most of the cost of each. */
  constructor(
    private readonly socket: Socket,
    private readonly gathers: boolean,
    private readonly permit: Permit | undefined,
    private readonly onRefusal: () => void,
  ) {}

  write(frame: Buffer): void {
    if (this.held.push(frame) > 1) return;
    if (this.gathers) setImmediate(() => this.flush());
    else this.flush();
  }

  /** Nothing may come between the check and the write: a process that is frozen just there sends the frame late. */
  private flush(): void {
    const { socket, permit } = this;
    if (socket.destroyed) return;
    const bytes = Buffer.concat(this.held);
    if (permit && !permit.isValid()) {
      permit.renewal().then(() => this.flush(), this.onRefusal);
      return;
    }
    socket.write(bytes);
    this.held = [];
  }
}
