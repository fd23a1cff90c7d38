import type { DeadRequest } from '../../amqp/dead-queue';
import { masker } from '../../registries/masking';
import { readBody } from '../../execution/body';
import { parseRequest } from '../../execution/request';
import { isRecord, toList } from '../../util/values';
import { genericCatalog } from '../../registries';

const MASK = '********';
const NAMING_FIELDS = ['name', 'names', 'domain', 'id', 'contact', 'host'];
const HARMLESS_FIELDS = ['command', 'idempotencyKey', 'deadline', 'transactionId', ...NAMING_FIELDS];

/** A dead request as `eppq dead list` shows it. */
export function describeDead({ id, time, registry, queue, reason, delivery }: DeadRequest, isUnmasked: boolean) {
  const { message, replyTo, correlationId, messageId } = delivery;
  const body = readBody(message.content);
  const { echo, rejection } = parseRequest(genericCatalog, message.content);
  const masked = typeof body === 'string' ? null : rejection ? outline(masker.maskData(body)) : masker.maskData(body);
  const data = isRecord(masked) && isRecord(masked.data) ? masked.data : {};
  const names = toList(NAMING_FIELDS.map((field) => data[field]).find(Boolean));
  return {
    ...{ id, time: time === undefined ? null : new Date(time).toISOString(), registry: registry ?? null },
    ...{
      queue: queue ?? null,
      reason,
      command: echo.command,
      objects: names.filter((name) => typeof name === 'string'),
    },
    ...{ idempotencyKey: echo.idempotencyKey, replyTo, correlationId, messageId, bytes: message.content.length },
    fault: rejection?.error?.message,
    request: isUnmasked ? (typeof body === 'string' ? message.content.toString() : body) : masked,
  };
}

/** In a faulty request a secret may stand under any misspelt name, so only what is known to be harmless is shown. */
function outline(value: unknown, isHarmless = false): unknown {
  if (Array.isArray(value)) return value.map((item) => outline(item, isHarmless));
  if (!isRecord(value)) return isHarmless || value === null || typeof value === 'boolean' ? value : MASK;
  const fields = Object.entries(value).map(([key, part]) => [key, outline(part, HARMLESS_FIELDS.includes(key))]);
  return Object.fromEntries(fields);
}
