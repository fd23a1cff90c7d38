import type { SearchResult } from '../../src/search/public';
import { objectOf, ref, type Schema } from './schema';

const TEXT: Schema = { type: 'string' };
const FLAG: Schema = { type: 'boolean' };
const FAULT = { type: TEXT, message: TEXT, retryable: FLAG };

const PERIOD = objectOf({ value: { type: 'integer' }, unit: { type: 'string', enum: ['y', 'm'] } }, ['value', 'unit']);
const RESULT: Record<keyof SearchResult, Schema> = {
  domain: TEXT,
  availability: { type: 'string', enum: ['unregistered', 'registered', 'unsupported', 'invalid', 'unknown'] },
  resolver: TEXT,
  authoritative: FLAG,
  price: objectOf({ amount: TEXT, currency: TEXT, period: PERIOD, premium: FLAG }, ['amount', 'currency']),
  reason: TEXT,
  error: objectOf(FAULT, Object.keys(FAULT)),
};

export const SEARCH_SCHEMAS = {
  SearchResult: objectOf(RESULT, ['domain', 'availability', 'resolver', 'authoritative']),
  SearchRefusal: objectOf({ error: objectOf({ ...FAULT, retryAfterMs: { type: 'integer' } }, Object.keys(FAULT)) }, [
    'error',
  ]),
};

const inQuery = (name: string, description: string, schema: Schema) => ({ name, in: 'query', description, schema });

export const SEARCH_OPERATION = {
  operationId: 'search',
  summary: 'Streams the availability of names, as the answers arrive.',
  description: 'Served only where `search` is configured. The same route takes a WebSocket: see search.md.',
  parameters: [
    { ...inQuery('q', 'Words or whole names, with commas between them.', TEXT), required: true },
    inQuery('suffixes', 'For the words, with commas between them. Default: those that are configured.', TEXT),
    inQuery('suggest', 'Adds domain hacks, and tries a single whole name under the other suffixes.', FLAG),
  ],
  responses: {
    200: {
      description: 'One line of JSON for each name.',
      content: { 'application/x-ndjson': { schema: ref('SearchResult') } },
    },
    default: {
      description: '400: a wrong query. 401, 403: not admitted. 429, 503: over a limit, with `Retry-After`.',
      content: { 'application/json': { schema: ref('SearchRefusal') } },
    },
  },
};
