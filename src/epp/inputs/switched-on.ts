import { z } from 'zod';
import { trueOrFalse } from '../../input/fields';

/** A schema for an extension that has no fields and is only on or off. `{}`, `[]` and `""` mean `true`. */
export const switchedOn = z.preprocess(
  (given) => (['{}', '[]', '""'].includes(JSON.stringify(given)) ? true : given),
  trueOrFalse,
);
