import type { Fault } from '../../input/fault';
import { unlessEmpty } from '../../util/values';
import type { XmlElement } from '../../xml/element';
import type { EventType } from '../event';
import type { Reader, Unparsed } from './reader';
import type { ResultDetail } from './results';

export interface QueueState {
  id: string;
  count: number;
  date?: string;
  message?: string;
}

/** A frame from the registry, normalised. A greeting is one with no code. */
export interface Response {
  code: number | null;
  message: string | null;
  /** Every result of a refusal. */
  details: ResultDetail[];
  data: Record<string, unknown> | null;
  /** Where `data` came from. */
  source?: { parser: ResponseParser; element: XmlElement };
  extension?: Record<string, unknown>;
  queue?: QueueState;
  unparsed?: Unparsed[];
  /** Accepted but not finished, although the code is not 1001. */
  pending?: boolean;
  /** The look-up of a write, on whose answer eppq itself says no. */
  veto?: { type: 'price-exceeded' | 'price-unknown' | 'object-exists' | 'expiry-mismatch'; message: string };
  /** Why a read failed although its code is a success. */
  unreadable?: string;
  /** What the answer to a read leaves open. */
  warnings?: Fault[];
  transactionId: string | null;
  serverTransactionId: string | null;
  raw: string;
}

/** Turns one kind of element into typed data. */
export interface ResponseParser<Data extends Record<string, unknown> = Record<string, unknown>> {
  /** A pattern, where the versions of a namespace can be read alike. */
  namespace: string | RegExp;
  element: string;
  /** Whether this element is of the kind, where its name does not tell. */
  accepts?(element: XmlElement): boolean;
  /** It may come several times, and its data is all lists. */
  repeats?: boolean;
  /** Its shape is not the standard's, so its element keeps its URI where a login maps that to a standard one. */
  keepsOwnUri?: boolean;
  read(reader: Reader): Data;
  /** What it means as a registry message, given the text that came with it. */
  announces?(data: Data, message: string): EventType | undefined;
  /** One set of data for each event, where a message tells of several objects. */
  split?(data: Data, message: string): object[];
}

export function defineParser<Data extends Record<string, unknown>>(
  namespace: string | RegExp,
  element: string,
  read: (reader: Reader) => Data,
  more: Omit<ResponseParser<NoInfer<Data>>, 'namespace' | 'element' | 'read'> = {},
): ResponseParser<Data> {
  return { namespace, element, read, ...more };
}

/** The response's data, if it is of the kind that `parser` reads. */
export function dataOf<Data extends Record<string, unknown>>(
  response: Response,
  parser: ResponseParser<Data>,
): Data | undefined {
  return response.source?.parser === parser ? (response.data as Data) : undefined;
}

export function isRefusal(response: Response): response is Response & { code: number } {
  return response.code !== null && response.code >= 2000;
}

/** The first response stands for all; the others add what only they hold. */
export function joined(responses: Response[], data: Response['data']): Response {
  const [first] = responses;
  if (!first) throw new RangeError('there is no response to join');
  const unparsed = unlessEmpty(responses.flatMap((response) => response.unparsed ?? []));
  return { ...first, data, source: undefined, unparsed, raw: responses.map(({ raw }) => raw).join('\n') };
}
