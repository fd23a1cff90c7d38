import { URIS } from '../epp/namespaces';
import type { Outcome, Reply } from '../epp/reply';
import { isRecord, omitUndefined, toList } from '../util/values';
import { type Tree, treesOf } from './tree';

const CODE_BY_OUTCOME: Record<Outcome, number> = {
  done: 1000,
  pending: 1001,
  validated: 1000,
  refused: 2306,
  invalid: 2005,
  unsent: 2400,
  unknown: 2500,
};

const CODE_BY_TYPE: Record<string, number> = { 'unknown-command': 2000, unsupported: 2102, 'not-allowed': 2201 };

const DATA_ELEMENTS: Record<string, string> = { create: 'creData', renew: 'renData', transfer: 'trnData' };

/**
 * Converts a reply to nodepp's shape. The result has no `error` key, which amqp-as-promised would turn into an
 * exception.
 */
export function nodeppReply(reply: Reply, numbers: boolean): Tree {
  const { outcome, recovered, replayed, idempotencyKey, error } = reply;
  const eppqFields = omitUndefined({ outcome, errorType: error?.type, recovered, replayed, idempotencyKey });
  // When eppq refuses a price, `raw` holds the successful price check, which must not be shown as the answer.
  const isFromRegistry = reply.resultCode !== null || reply.success;
  const frames = isFromRegistry ? treesOf(reply.raw ?? '', numbers) : [];
  // Only the frames of a split check are merged. Other commands with several frames keep their normalised data.
  const [first, ...others] = frames.length === 1 || reply.command?.startsWith('check') ? frames : [];
  if (first?.greeting) return { greeting: first.greeting, ...eppqFields };

  const { result, resData, trID, msgQ, extension } = isRecord(first?.response)
    ? first.response
    : synthesiseResponse(reply, numbers);
  const data = others.reduce(appendCheckResults, resData);
  // `result` is never a list: its `code` would be undefined, and a caller's `code >= 2000` would then read as success.
  const results = Array.isArray(result) ? { result: result[0] as unknown, results: result } : { result };
  return omitUndefined({ ...results, data, resData: data, transactionId: trID, msgQ, extension, ...eppqFields });
}

/** Builds a response for a reply that has no usable XML from the registry. */
function synthesiseResponse(reply: Reply, numbers: boolean): Tree {
  const { outcome, resultCode, resultMessage, error, transactionId, serverTransactionId, queue } = reply;
  const formatNumber = (value: number) => (numbers ? value : String(value));
  const code = resultCode ?? CODE_BY_TYPE[error?.type ?? ''] ?? CODE_BY_OUTCOME[outcome];
  return {
    result: { code: formatNumber(code), msg: error?.message ?? resultMessage ?? 'Command completed successfully' },
    resData: reply.data ? asResponseData(reply.command ?? '', reply.data, outcome) : undefined,
    trID: omitUndefined({ clTRID: transactionId ?? undefined, svTRID: serverTransactionId ?? undefined }),
    msgQ: queue && { id: queue.id, count: formatNumber(queue.count) },
  };
}

/** Shapes the data of a recovered write as the registry would have sent it. */
function asResponseData(command: string, data: Tree, outcome: Outcome): Tree {
  const [, verb = '', type = ''] = /^([a-z]+)(Domain|Contact|Host)$/.exec(command) ?? [];
  const element = DATA_ELEMENTS[verb];
  if (!element || outcome === 'validated') return data;
  const prefix = type.toLowerCase() as 'domain' | 'contact' | 'host';
  const { authInfo, ...shown } = data;
  const members = Object.entries(shown).map(([name, value]) => [`${prefix}:${name}`, value] as const);
  return { [`${prefix}:${element}`]: { [`xmlns:${prefix}`]: URIS[prefix], ...Object.fromEntries(members) } };
}

/**
 * Adds another frame's check results to `data`. A long check is sent in several frames, but its caller expects one
 * list.
 */
function appendCheckResults(data: unknown, { response }: Tree): unknown {
  const [key, checked] = memberNamed(data, 'chkData');
  const [item, own] = memberNamed(checked, 'cd');
  const [, further] = memberNamed(memberNamed(isRecord(response) && response.resData, 'chkData')[1], 'cd');
  if (!isRecord(data) || !isRecord(checked)) return data;
  return { ...data, [key]: { ...checked, [item]: [...toList(own), ...toList(further)] } };
}

function memberNamed(tree: unknown, localName: string): [string, unknown] {
  const members = isRecord(tree) ? Object.entries(tree) : [];
  return members.find(([name]) => name.split(':').at(-1) === localName) ?? [localName, undefined];
}
