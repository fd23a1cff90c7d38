import { createReadStream } from 'node:fs';
import { MAX_REQUEST_BYTES } from '../execution/request-body';
import type { Raw } from '../input/fields';
import { parseJson } from '../util/json-file';
import { decodeText, UsageError } from '../util/text';
import { isRecord, messageOf } from '../util/values';

/** Parses an argument that is JSON, `@FILE`, or `-` for standard input. */
export async function readData(given: string): Promise<Raw> {
  const source = given.startsWith('@') ? given.slice(1) : given === '-' ? given : undefined;
  const name = source === undefined ? 'The data' : nameOf(source);
  const data = parseData(source === undefined ? given : await readInput(source), name);
  if (!isRecord(data)) throw new UsageError(`${name} must be a JSON object, such as {"name": "example.test"}`);
  return data;
}

/** Reads a file, or standard input for `-`. Reading stops at the size limit, because a pipe may never end. */
export async function readInput(source: string): Promise<string> {
  const name = nameOf(source);
  const chunks: Buffer[] = [];
  // Twice the request limit is allowed, because the text may be UTF-16.
  let bytesLeft = 2 * MAX_REQUEST_BYTES;
  try {
    for await (const chunk of (source === '-' ? process.stdin : createReadStream(source)) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((bytesLeft -= chunk.length) < 0) break;
    }
  } catch (error) {
    const isMissing = isRecord(error) && error.code === 'ENOENT';
    throw new UsageError(`cannot read ${name}: ${isMissing ? 'there is no such file' : messageOf(error)}`);
  }
  if (bytesLeft < 0) throw new UsageError(`${name} is larger than a request may be, ${MAX_REQUEST_BYTES} bytes`);
  return decodeText(Buffer.concat(chunks), name);
}

function nameOf(source: string): string {
  return source === '-' ? 'Standard input' : source;
}

function parseData(text: string, name: string): unknown {
  try {
    return parseJson(text, name);
  } catch (error) {
    throw error instanceof RangeError ? new UsageError(`${name} is nested too deeply`) : error;
  }
}
