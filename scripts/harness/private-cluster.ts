import { connect } from 'amqplib';
import type { Defer } from './cleanup';
import { planNode, prepareNode, type PrivateBroker } from './private-broker';

const PROOF = 'eppq-cluster-proof';

/**
 * Starts a throwaway RabbitMQ cluster on loopback. A node that is started again rejoins it. If all have been stopped,
 * start them together: each waits for the one that stopped last.
 */
export async function startPrivateCluster(defer: Defer, size = 3): Promise<{ urls: string[]; nodes: PrivateBroker[] }> {
  const seed = await planNode();
  const nodes = [await prepareNode(defer, seed)];
  while (nodes.length < size) nodes.push(await prepareNode(defer, await planNode(seed)));
  await Promise.all(nodes.map((node) => node.start()));
  const urls = nodes.map(({ url }) => url);
  await proveClustered(urls);
  return { urls, nodes };
}

/** A node that cannot join starts alone. An exclusive queue is locked against the others only if they know of it. */
async function proveClustered(urls: string[]): Promise<void> {
  const connections = await Promise.all(urls.map((url) => connect(url, { noDelay: true })));
  let holders = 0;
  for (const connection of connections) {
    const channel = await connection.on('error', () => undefined).createChannel();
    const declaring = channel.on('error', () => undefined).assertQueue(PROOF, { exclusive: true, durable: false });
    if (await declaring.catch(() => false)) holders++;
  }
  await Promise.all(connections.map((connection) => connection.close()));
  if (holders !== 1) throw new Error(`The ${urls.length} RabbitMQ nodes did not form one cluster.`);
}
