import { resolve } from 'node:path';
import { fields, line, wholeNumber } from '../input/fields';
import type { Surroundings } from './secrets';

export function journalSchema(surroundings: Surroundings) {
  return fields(
    {
      directory: line(4096)
        .prefault('state')
        .transform((path) => resolve(surroundings.directory, path)),
      retentionDays: wholeNumber(1, 36_500).default(30),
    },
    { advice: { url: 'is not supported by this version' } },
  );
}
