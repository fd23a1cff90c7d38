import { createSecureContext } from 'node:tls';
import { z } from 'zod';
import { fields, listOf, oneOf, singleLine, trueOrFalse } from '../input/fields';
import { reasonOf, tlsAdvice } from '../session/tls-advice';
import { binary, type ConfigContext, pem, secret } from './secrets';

export function tlsSettings(configContext: ConfigContext) {
  const settings = fields(
    {
      ca: listOf(pem(configContext), { min: 1 }).optional(),
      cert: pem(configContext).optional(),
      key: pem(configContext).optional(),
      pfx: binary(configContext).optional(),
      passphrase: secret(configContext).optional(),
      servername: singleLine(253).optional(),
      ciphers: singleLine(4096).optional(),
      minVersion: oneOf(['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3']).optional(),
      legacyRenegotiation: trueOrFalse.optional(),
      verify: trueOrFalse.default(true),
    },
    { advice: { rejectUnauthorized: 'is called "verify" here' } },
  ).check(({ value, issues }) => {
    const message = issues.length === 0 && tlsFault(value);
    if (message) issues.push({ code: 'custom', message, input: undefined });
  });
  return orFalse(settings);
}

/** Accepts settings with defaults, or `false` to turn the feature off. A zod union would merge all faults into one. */
export function orFalse<T>(settings: z.ZodType<T>) {
  return z
    .preprocess(
      (given) => (given === false ? null : given === true || given === undefined ? {} : given),
      settings.nullable(),
    )
    .transform((value) => value ?? false);
}

/** Loads the key and certificate, so that a wrong key stops the start instead of looking like an outage later. */
function tlsFault({ cert, key, pfx, passphrase, ciphers }: Parameters<typeof createSecureContext>[0] & object) {
  if ((cert === undefined) !== (key === undefined)) return 'needs both "cert" and "key", which may be one file';
  try {
    createSecureContext({ cert, key, pfx, passphrase, ciphers });
    return undefined;
  } catch (error) {
    const advice = tlsAdvice(error) ?? 'check that key, certificate and passphrase belong together';
    return `cannot be used: ${reasonOf(error)}; ${advice}`;
  }
}
