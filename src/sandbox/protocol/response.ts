import type { Content, XmlNode } from '../../xml/write';
import { EXTENSION_URIS, TAGS } from './namespaces';
import { type Refusal, RESULT_TEXTS, type ResultCode } from './results';
import { serialize } from './serialize';
import { collapse } from './values';

const { epp } = TAGS;

export interface Reply {
  /** 1000 unless given. */
  code?: ResultCode;
  /** In place of the code's standard text. */
  message?: string;
  /** A new contact's id, which may differ from the one in the command. */
  createdId?: string;
  refusal?: Refusal;
  queue?: { id: string; count: number; date?: string; text?: string };
  data?: XmlNode;
  /** In place of `data`, when the login did not announce its namespace (RFC 9038). */
  unhandled?: XmlNode;
  extension?: Content;
}

export interface TransactionIds {
  clTRID?: string;
  svTRID: string;
}

export function writeResponse(reply: Reply, ids: TransactionIds): string {
  const { code = 1000, refusal, queue, data, unhandled, extension } = reply;
  const explanations = [
    refusal && explanation(refusal.value, refusal.message),
    unhandled && explanation(unhandled, `${unhandled.namespace} not in login services`),
  ];
  const message = [epp.optional('qDate', queue?.date), epp.optional('msg', queue?.text)];
  const response = epp('response', [
    epp('result', [epp('msg', reply.message ?? RESULT_TEXTS[code]), explanations], { code }),
    queue && epp('msgQ', message, { count: queue.count, id: queue.id }),
    epp.optional('resData', data),
    epp.optional('extension', extension),
    epp('trID', [epp.optional('clTRID', ids.clTRID), epp('svTRID', ids.svTRID)]),
  ]);
  return serialize(epp('epp', response));
}

/** A copy with every `…Date` element set to midnight UTC of its day. */
export function withDatesToTheDay(node: XmlNode): XmlNode {
  const content = node.content.map((part) => {
    if (typeof part !== 'string') return withDatesToTheDay(part);
    return node.name.endsWith('Date') ? `${part.slice(0, 10)}T00:00:00.000Z` : part;
  });
  return { ...node, content };
}

function explanation(value: XmlNode | undefined, reason: string): XmlNode {
  // The schema wants an element in <value> even when no single one is at fault, and a reason on one line.
  return epp('extValue', [epp('value', value ?? epp('undef')), epp('reason', collapse(reason))]);
}

export function writeGreeting(now: string, objectUris: readonly string[]): string {
  const extensions = EXTENSION_URIS.map((uri) => epp('extURI', uri));
  const objects = objectUris.map((uri) => epp('objURI', uri));
  const statement = epp('statement', [
    epp('purpose', [epp('admin'), epp('prov')]),
    epp('recipient', epp('ours')),
    epp('retention', epp('none')),
  ]);
  const greeting = epp('greeting', [
    epp('svID', 'eppq sandbox'),
    epp('svDate', now),
    epp('svcMenu', [epp('version', '1.0'), epp('lang', 'en'), objects, epp('svcExtension', extensions)]),
    epp('dcp', [epp('access', epp('all')), statement]),
  ]);
  return serialize(epp('epp', greeting));
}
