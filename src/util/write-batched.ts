import type { Writable } from 'node:stream';

/** Batches all writes of one event-loop turn into one system call, which is most of the cost of a small write. */
export function writeBatched(stream: Writable, chunk: Buffer | string): void {
  if (stream.writableCorked === 0) {
    stream.cork();
    setImmediate(() => stream.uncork());
  }
  stream.write(chunk);
}
