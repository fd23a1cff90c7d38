// RFC 5734: each frame starts with its total length in bytes, these four included.
const HEADER_BYTES = 4;
const QUOTED_BYTES = 200;

export const MAX_FRAME_BYTES = 8 * 1024 * 1024;

/** The stream does not hold EPP frames, so nothing further in it can be trusted. */
export class FramingError extends Error {}

/** Returns the header and the XML as one buffer, because some registries hang up on a frame that arrives in pieces. */
export function encodeFrame(xml: string): Buffer {
  const frame = Buffer.allocUnsafe(HEADER_BYTES + Buffer.byteLength(xml));
  frame.writeUInt32BE(frame.length);
  frame.write(xml, HEADER_BYTES);
  return frame;
}

/** Cuts a byte stream into frames, however it was split. */
export class FrameDecoder {
  private chunks: Buffer[] = [];
  private buffered = 0;
  private needed = HEADER_BYTES;

  /** Yields the payload of each frame that `chunk` completes. On a bad header it throws, after the frames before it. */
  *push(chunk: Buffer): Generator<Buffer> {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
    while (this.buffered >= this.needed) {
      const bytes = this.joined();
      const length = declaredLength(bytes);
      if (bytes.length < length) {
        this.needed = length;
        return;
      }
      this.chunks = bytes.length > length ? [bytes.subarray(length)] : [];
      this.buffered -= length;
      this.needed = HEADER_BYTES;
      yield bytes.subarray(HEADER_BYTES, length);
    }
  }

  private joined(): Buffer {
    const [first] = this.chunks;
    const bytes = first && this.chunks.length === 1 ? first : Buffer.concat(this.chunks);
    this.chunks = [bytes];
    return bytes;
  }
}

function declaredLength(bytes: Buffer): number {
  const length = bytes.readUInt32BE();
  if (length > HEADER_BYTES && length <= MAX_FRAME_BYTES) return length;
  if (/^[\t\n\r -~]{4}/.test(bytes.toString('latin1', 0, HEADER_BYTES))) {
    const text = JSON.stringify(bytes.toString('utf8', 0, QUOTED_BYTES).trim());
    throw new FramingError(`received plain text instead of an EPP frame: ${text}`);
  }
  throw new FramingError(`a frame declares ${length} bytes; the limits are ${HEADER_BYTES + 1} and ${MAX_FRAME_BYTES}`);
}
