import { once } from 'node:events';
import { createServer } from 'node:http';
import { decode, encode } from 'dns-packet';
import { WebSocket } from 'ws';
import { setUpDeployment } from '../../scripts/harness/deployment';
import { Service } from '../../scripts/harness/service';
import { until } from '../../scripts/harness/until';

export async function all(results) {
  const list = [];
  for await (const result of results) list.push(result);
  return list;
}

export const byDomain = (results) => Object.fromEntries(results.map((result) => [result.domain, result]));

/** The names of each check that a sandbox received. */
export const checksAt = (sandbox) =>
  sandbox.commands
    .filter(({ xml }) => xml.includes('<domain:check'))
    .map(({ xml }) => [...xml.matchAll(/<domain:name>([^<]+)/g)].map(([, name]) => name));

/** An HTTP server on loopback. `answer` gives `{ status, headers, body }`, or nothing to leave the request hanging. */
export async function serve(defer, answer) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const seen = { url: new URL(request.url, 'http://any'), headers: request.headers, isOver: false };
    requests.push(seen);
    response.on('close', () => (seen.isOver = true));
    const given = await answer(seen);
    if (!given) return;
    const { status = 200, headers = {}, body = '' } = given;
    response
      .writeHead(status, headers)
      .end(typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  defer(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/`, requests };
}

/** RFC 8484's GET, strictly. `zone` gives a name's `{ rcode, answers }`. */
export function dohServer(defer, zone) {
  return serve(defer, async ({ url, headers }) => {
    const text = url.searchParams.get('dns') ?? '';
    if (!/^[\w-]+$/.test(text) || headers.accept !== 'application/dns-message') return { status: 400 };
    const { id, questions, flag_rd: wantsRecursion } = decode(Buffer.from(text, 'base64url'));
    if (id !== 0 || !wantsRecursion || questions[0].type !== 'NS') return { status: 400 };
    const found = await zone(questions[0].name);
    const body = found && encode({ type: 'response', id, flags: found.rcode ?? 0, questions, answers: found.answers });
    return body && { headers: { 'content-type': 'application/dns-message' }, body };
  });
}

export const delegated = (name) => ({ answers: [{ type: 'NS', name, data: 'ns1.example.net' }] });

/** RFC 9082's domain lookup. Names that start with "taken" exist, unless `special` answers otherwise. */
export function rdapServer(defer, special = () => undefined) {
  return serve(defer, ({ url, headers }) => {
    const [, name] = /^\/rdap\/domain\/([a-z\d.-]+)$/.exec(url.pathname) ?? [];
    if (!name || headers.accept !== 'application/rdap+json') return { status: 400 };
    const usual = name.startsWith('taken')
      ? { body: { objectClassName: 'domain', ldhName: name.toUpperCase(), rdapConformance: ['rdap_level_0'] } }
      : { status: 404, body: { errorCode: 404 } };
    return special(name) ?? { headers: { 'content-type': 'application/rdap+json' }, ...usual };
  });
}

/** A real `eppq serve` with its gateway on a free port. */
export async function openGateway(defer, registries, config) {
  const stage = setUpDeployment(defer, process.env.EPPQ_AMQP_URL);
  const configure = ({ http, ...rest }) => stage.configure(registries, { http: { port: 0, ...http }, ...rest });
  configure(config);
  const service = await new Service(defer, stage).untilServing();
  const { address } = service.log.find(({ msg }) => msg === 'Serving HTTP');
  const reloads = () => service.log.filter(({ msg }) => /reloaded/i.test(msg));
  async function reload(changes) {
    const before = reloads().length;
    configure({ ...config, ...changes });
    service.signal('SIGHUP');
    expect((await until(() => reloads()[before])).msg).toBe('Reloaded the configuration');
  }
  return { stage, service, address, reload };
}

/** Rejects with the status of a refused upgrade in its message. */
export async function openSocket(defer, address, options = {}) {
  const socket = new WebSocket(`${address.replace('http', 'ws')}/search`, options);
  const messages = [];
  socket.on('message', (data) => messages.push(JSON.parse(data)));
  const closed = new Promise((resolve) => socket.on('close', resolve));
  await once(socket, 'open');
  defer(() => socket.terminate());
  const search = (id, q, rest = {}) => socket.send(JSON.stringify({ type: 'search', id, q, ...rest }));
  const next = (type, id) => until(() => messages.find((message) => message.type === type && message.id === id));
  return { socket, messages, closed, search, next };
}
