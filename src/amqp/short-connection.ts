import type { ChannelModel } from 'amqplib';
import { messageOf } from '../util/values';
import { resultWithin, unlessAborted } from '../util/waiting';
import { Dialler } from './dial';
import { addressOf } from './names';
import type { BrokerUrl } from './nodes';

const CLOSE_TIMEOUT_MS = 2000;

/** The broker could not be reached, or refused or interrupted an operation. */
export class BrokerError extends Error {}

/**
 * Runs `work` on a connection that lasts for one CLI command. An alarm or a lost connection rejects instead of
 * blocking.
 */
export async function withBrokerConnection<T>(
  url: BrokerUrl,
  name: string,
  work: (connection: ChannelModel) => Promise<T>,
) {
  const ended = new AbortController();
  const { connection, node } = await new Dialler(url).dial(name, ended.signal).catch((error: unknown) => {
    ended.abort();
    throw new BrokerError(`No contact with the broker at ${addressOf(url)}: ${messageOf(error)}`, { cause: error });
  });
  const brokerError = (cause: unknown) =>
    new BrokerError(`The broker at ${addressOf(node)}: ${messageOf(cause)}`, { cause });
  connection.on('blocked', (reason) =>
    ended.abort(brokerError(`it has an alarm (${reason}); what was just published may arrive when that ends`)),
  );
  connection.on('close', (error) => ended.abort(brokerError(error ?? 'it closed the connection')));
  try {
    return await unlessAborted(work(connection), ended.signal);
  } catch (error) {
    throw isRefusalByBroker(error) ? brokerError(error) : error;
  } finally {
    await resultWithin(CLOSE_TIMEOUT_MS, connection.close()).catch(() => undefined);
    ended.abort();
  }
}

/** amqplib gives AMQP's reply code as a number; Node's own codes are text. */
function isRefusalByBroker(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return ('code' in error && typeof error.code === 'number') || /^channel (closed|ended)/i.test(error.message);
}
