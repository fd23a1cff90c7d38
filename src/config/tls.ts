import { createSecureContext } from 'node:tls';
import { z } from 'zod';
import { fields, line, listOf, oneOf, trueOrFalse } from '../input/fields';
import { reasonOf, tlsAdvice } from '../session/tls-advice';
import { binary, pem, secret, type ConfigContext } from './secrets';

export function tlsSettings(surroundings: ConfigContext) {
  const settings = fields(
    {
      ca: listOf(pem(surroundings), { min: 1 }).optional(),
      cert: pem(surroundings).optional(),
      key: pem(surroundings).optional(),
      pfx: binary(surroundings).optional(),
      passphrase: secret(surroundings).optional(),
      servername: line(253).optional(),
      ciphers: line(4096).optional(),
      minVersion: oneOf(['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3']).optional(),
      legacyRenegotiation: trueOrFalse.optional(),
      verify: trueOrFalse.default(true),
    },
    { advice: { rejectUnauthorized: 'is called "verify" here' } },
  ).check(({ value, issues }) => {
    const message = issues.length === 0 && objectionTo(value);
    if (message) issues.push({ code: 'custom', message, input: undefined });
  });
  return orFalse(settings);
}

/** Settings with defaults, or `false` to turn the thing off. A union would report its faults as one. */
export function orFalse<T>(settings: z.ZodType<T>) {
  return z
    .preprocess(
      (given) => (given === false ? null : given === true || given === undefined ? {} : given),
      settings.nullable(),
    )
    .transform((value) => value ?? false);
}

/** Tried now, so that a wrong key stops the start instead of looking like an outage. */
function objectionTo({ cert, key, pfx, passphrase, ciphers }: Parameters<typeof createSecureContext>[0] & object) {
  if ((cert === undefined) !== (key === undefined)) return 'needs both "cert" and "key", which may be one file';
  try {
    createSecureContext({ cert, key, pfx, passphrase, ciphers });
    return undefined;
  } catch (error) {
    const advice = tlsAdvice(error) ?? 'check that key, certificate and passphrase belong together';
    return `cannot be used: ${reasonOf(error)}; ${advice}`;
  }
}
