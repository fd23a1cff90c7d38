import { X509Certificate } from 'node:crypto';
import { z } from 'zod';
import { amount, funds, namePattern, premiumRates, rates } from './billing/terms';
import { isHostName, lowerCase } from './registry/names';
import { IN_EXTENSION, MAX_PASSWORD_LENGTH, MIN_PASSWORD_LENGTH } from './registry/passwords';
import { validated } from './usage';

const DAY_MS = 86_400_000;
// Keeps every date within four-digit years.
const CENTURY_MS = 36_500 * DAY_MS;

const DEFAULT_REGISTRARS = { 'reg-a': 'pass-reg-a', 'reg-b': 'pass-reg-b' };

export const duration = z.number().min(0).max(CENTURY_MS);

/** `null`, `undefined` and `Infinity` all lift a limit. */
const limit = (schema: z.ZodNumber) =>
  z.preprocess((value: number | null | undefined) => (value === Infinity ? null : value), schema.nullish());

const offset = z.number().min(-CENTURY_MS).max(CENTURY_MS).default(0);

export const moment = z
  .union([z.iso.date(), z.iso.datetime({ offset: true })], 'expected a date such as 2030-01-31 or 2030-01-31T12:00:00Z')
  .transform((given) => new Date(given).toISOString());

const settingsSchema = z.strictObject({
  latencyMs: duration.default(0),
  sessionLimit: limit(z.number().int().min(0)).optional(),
  idleTimeoutMs: limit(duration.positive()).optional(),
  autoApproveMs: duration.default(5 * DAY_MS),
  transferNotices: z.enum(['both', 'gaining', 'losing', 'none']).default('both'),
  transferLockMs: duration.default(0),
  replaceOnTransfer: z.boolean().default(false),
  clockOffsetMs: offset,
  objectClockOffsetMs: offset,
  readLagMs: duration.default(0),
  hideAuthInfo: z.boolean().default(false),
  datesToTheDay: z.boolean().default(false),
  infoNeedsAuthInfo: z.boolean().default(false),
  assignContactIds: z.boolean().default(false),
  enforceCurExpDate: z.boolean().default(true),
  msgQOnEveryResponse: z.boolean().default(false),
  graceMs: duration.default(0),
  redemptionMs: duration.default(0),
  restoreReportMs: duration.default(7 * DAY_MS),
  pendingDeleteMs: duration.default(0),
  pendingNames: z.array(namePattern).default(['pending*']),
  pendingCreateMs: duration.nullable().default(5000),
  approvePendingCreates: z.boolean().default(true),
  lowBalance: amount.nullish(),
  passwordExpiry: moment.nullish(),
});

const isToken = (text: string, min: number, max: number) =>
  text.length >= min && text.length <= max && /^[^\s\p{C}]+( [^\s\p{C}]+)*$/u.test(text);

const password = z
  .string()
  .refine(
    (text) => isToken(text, MIN_PASSWORD_LENGTH, MAX_PASSWORD_LENGTH),
    `a password has ${MIN_PASSWORD_LENGTH} to ${MAX_PASSWORD_LENGTH} characters`,
  )
  .refine((text) => text !== IN_EXTENSION, `${IN_EXTENSION} is reserved`);

const registrars = z
  .record(z.string(), password)
  .refine((all) => Object.keys(all).every((id) => isToken(id, 3, 16)), 'an id has 3 to 16 characters')
  .refine((all) => Object.keys(all).length > 0, 'at least one is needed');

const tld = z
  .string()
  .transform((suffix) => lowerCase(suffix).replace(/^\./, ''))
  .refine((suffix) => isHostName(`a.${suffix}`), 'expected a suffix such as "test" or "co.test"');

const startSchema = z.strictObject({
  host: z.string().min(1).default('127.0.0.1'),
  port: z.number().int().min(0).max(65535).default(0),
  registrars: registrars.default(DEFAULT_REGISTRARS),
  tlds: z.array(tld).min(1).default(['test']),
  clientCa: z.string().refine(isCertificate, 'expected a certificate in PEM form').optional(),
  hostObjects: z.boolean().default(true),
  currency: z
    .string()
    .regex(/^[A-Z]{3}$/, 'expected three capital letters, such as "EUR"')
    .default('USD'),
  prices: rates.default({}),
  premium: premiumRates.default([]),
  balances: z.record(z.string(), funds).default({}),
});

const optionsSchema = settingsSchema.extend(startSchema.shape);

/** What can be changed while the sandbox runs. */
export type Settings = z.output<typeof settingsSchema>;
export type SandboxOptions = z.input<typeof optionsSchema>;
export type Setup = z.output<typeof startSchema> & { settings: Settings };

export function resolveOptions(options: unknown): Setup {
  const { host, port, registrars, tlds, clientCa, hostObjects, currency, prices, premium, balances, ...settings } =
    validated(optionsSchema, options, 'sandbox options');
  return { host, port, registrars, tlds, clientCa, hostObjects, currency, prices, premium, balances, settings };
}

/** A setting given as `undefined` returns to its default. */
export function changedSettings(current: Settings, changes: object): Settings {
  return validated(settingsSchema, { ...current, ...changes }, 'settings');
}

function isCertificate(pem: string): boolean {
  try {
    new X509Certificate(pem);
    return true;
  } catch {
    return false;
  }
}
