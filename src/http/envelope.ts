import { envelope } from '../execution/request';
import { readBody } from '../execution/request-body';
import type { Fault } from '../input/fault';
import type { Raw } from '../input/fields';
import { suggestion } from '../input/suggest';

const { command: inPath, data: inBody, ...inQuery } = envelope.out.shape;
const PARAMETERS = Object.keys(inQuery);

interface HttpRequestParts {
  command: string;
  /** The request body, or for a GET request the data taken from the path. */
  data: Buffer | Raw;
  query: Raw;
  key: string | undefined;
}

/**
 * Builds the request message that the caller would have published to the broker. It also returns the faults that are
 * specific to HTTP, which the executor cannot see in that message.
 */
export function buildEnvelope({ command, data, query, key }: HttpRequestParts): { request: Raw; faults: Fault[] } {
  const faults = Object.keys(query)
    .filter((field) => !PARAMETERS.includes(field))
    .map((field) => ({ field, message: `is not a query parameter${suggestion(field, PARAMETERS)}` }));
  // Node decodes headers as Latin-1. Decode the key as UTF-8, so that it matches the same key sent through the broker.
  const idempotencyKey = key === undefined ? query.idempotencyKey : Buffer.from(key, 'latin1').toString();
  if ((query.idempotencyKey ?? idempotencyKey) !== idempotencyKey) {
    faults.push({ field: 'idempotencyKey', message: 'differs from the header Idempotency-Key' });
  }
  const parsed = Buffer.isBuffer(data) ? (data.length === 0 ? {} : readBody(data)) : data;
  if (typeof parsed === 'string') faults.push({ field: 'data', message: parsed.replace(/ with "command".*/, '') });
  return {
    request: { ...query, command, idempotencyKey, data: typeof parsed === 'string' ? undefined : parsed },
    faults,
  };
}
