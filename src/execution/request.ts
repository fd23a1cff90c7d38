import { z } from 'zod';
import { timestamp } from '../epp/inputs/timestamp';
import { transactionId } from '../epp/inputs/names';
import { type ParsedCommand, parseCommand, reject, type Rejection } from '../catalog/parse-command';
import type { Echo } from '../epp/reply';
import { parseTime } from '../epp/response/dates';
import { check, type Fault } from '../input/check';
import { fields, line, listOf, oneOf, type Raw, trueOrFalse, wholeNumber } from '../input/fields';
import { isRecord, present } from '../util/values';
import { readBody } from './body';
import type { Catalog } from '../catalog/catalog';
import type { Dialect } from '../epp/dialect';

const MAX_KEY_LENGTH = 200;
const MAX_COMMAND_LENGTH = 64;
const MAX_PREREQUISITES = 100;

export interface Request {
  command: string;
  /** As given, less the fields that are about the request and not about the command. */
  data: Raw;
  parsed: ParsedCommand;
  idempotencyKey?: string;
  /** The keys of earlier writes that must have been `done`. */
  after: string[];
  deadline?: number;
  transactionId?: string;
  dryRun: boolean;
  includeRaw: boolean;
}

export type RequestEcho = Pick<Echo, 'command' | 'idempotencyKey' | 'includeRaw'>;

/** A message as a typed request, or the answer that says what is wrong with it. */
export type ParsedRequest = { echo: RequestEcho } & (
  { request: Request; rejection?: undefined; faults?: undefined } | ({ request?: undefined } & Rejection)
);

export const envelope = fields({
  command: line(MAX_COMMAND_LENGTH),
  data: z.custom<Raw>(isData, 'must be an object').optional(),
  idempotencyKey: line(MAX_KEY_LENGTH).optional(),
  after: listOf(line(MAX_KEY_LENGTH), { max: MAX_PREREQUISITES }).default([]),
  deadline: timestamp.optional(),
  transactionId: transactionId.optional(),
  dryRun: trueOrFalse.default(false),
  includeRaw: trueOrFalse.default(false),
  replyFormat: oneOf(['normalised']).optional(),
});

const insideData = fields({ transactionId: transactionId.optional(), timeout: wholeNumber(1, 2 ** 31).optional() });

/** Checks a message and names every fault in it. */
export function parseRequest(catalog: Catalog, body: Uint8Array): ParsedRequest {
  const raw = readBody(body);
  if (typeof raw === 'string') return { echo: { command: null }, ...reject([{ field: 'request', message: raw }]) };

  const echo = echoOf(raw);
  const { transactionId: innerId, timeout, ...data } = isRecord(raw.data) ? raw.data : {};
  const outer = check(envelope, raw);
  const inner =
    (innerId ?? timeout) === undefined ? undefined : check(insideData, { transactionId: innerId, timeout }, 'data');
  const inData =
    echo.command === null || !isData(raw.data ?? {}) ? undefined : parseCommand(catalog, echo.command, data);

  const ids = [outer.value?.transactionId, inner?.value?.transactionId, inData?.parsed?.transactionId].filter(Boolean);
  const faults: Fault[] = [...(outer.faults ?? []), ...(inner?.faults ?? [])];
  if (new Set(ids).size > 1) faults.push({ field: 'transactionId', message: 'is given twice, with different values' });
  if (outer.value?.after.some((key) => key === outer.value.idempotencyKey))
    faults.push({ field: 'after', message: "must not name the request's own idempotencyKey" });
  if (faults.length === 0 && inData?.rejection) return { echo, ...inData };
  if (faults.length > 0 || !outer.value || !inData?.parsed)
    return { echo, ...reject([...faults, ...(inData?.faults ?? [])]) };

  const { command, idempotencyKey, after, dryRun, includeRaw } = outer.value;
  const deadline = earliest(parseTime(outer.value.deadline ?? ''), inner?.value?.timeout);
  const { parsed } = inData;
  return {
    echo,
    request: { command, data, parsed, idempotencyKey, after, deadline, transactionId: ids[0], dryRun, includeRaw },
  };
}

/** As much as can be echoed of a message without looking into its `data`. */
export function readEcho(body: Uint8Array): RequestEcho {
  const raw = readBody(body);
  return typeof raw === 'string' ? { command: null } : echoOf(raw);
}

function echoOf({ command, idempotencyKey, includeRaw }: Raw): RequestEcho {
  const text = (value: unknown, max: number) => (typeof value === 'string' && value.length <= max ? value : undefined);
  return present({
    command: text(command, MAX_COMMAND_LENGTH) ?? null,
    idempotencyKey: text(idempotencyKey, MAX_KEY_LENGTH),
    includeRaw: trueOrFalse.safeParse(includeRaw ?? false).data,
  });
}

/** PHP writes an empty object as `[]`. */
function isData(value: unknown): boolean {
  return isRecord(value) || (Array.isArray(value) && value.length === 0);
}

function earliest(deadline: number | undefined, timeoutMs: number | undefined): number | undefined {
  return timeoutMs === undefined ? deadline : Math.min(deadline ?? Infinity, Date.now() + timeoutMs);
}

/** For planning a request before any login, to learn its kind and its objects. */
export const ANY_REGISTRY: Dialect = { hostObjects: true, maxCheckNames: 1000 };

/** Needs no session, because no registry's traits turn a read into a write. */
export function wouldWrite({ dryRun, parsed }: Request): boolean {
  return !dryRun && parsed.plan(ANY_REGISTRY).kind === 'write';
}
