import type { IncomingMessage, RequestListener } from 'node:http';
import type { Supervisor } from '../supervisor/supervisor';
import { isReady } from '../ipc/login-health';
import type { Metrics } from './metrics';

interface Page {
  status: number;
  headers: Record<string, string>;
  body: string;
}

/** Names, states and numbers only: this port has no password, so no error's text is shown on it. */
export function routes(supervisor: Supervisor, metrics: Metrics): RequestListener {
  async function pageFor({ method, url = '' }: IncomingMessage): Promise<Page> {
    if (method !== 'GET' && method !== 'HEAD') return json(405, { error: 'Use GET' }, { allow: 'GET, HEAD' });
    const [path, query] = url.split('?');
    if (path === '/healthz') return json(200, { healthy: true });
    if (path === '/readyz') return readiness(supervisor, new URLSearchParams(query));
    if (path !== '/metrics') return json(404, { error: 'There are /healthz, /readyz and /metrics' });
    return { status: 200, headers: { 'content-type': metrics.contentType }, body: await metrics.render() };
  }

  return (request, response) => {
    pageFor(request).then(
      ({ status, headers, body }) => response.writeHead(status, { ...headers, 'cache-control': 'no-store' }).end(body),
      () => response.writeHead(500).end(),
    );
  };
}

function readiness(supervisor: Supervisor, query: URLSearchParams): Page {
  const named = query.getAll('registry');
  const logins = supervisor.logins().filter(({ registry }) => named.length === 0 || named.includes(registry));
  if (named.some((name) => !logins.some(({ registry }) => registry === name))) {
    return json(404, { error: 'This supervisor has no such login' });
  }
  // One that a reload has removed is no longer asked to serve.
  const wanted = named.length > 0 ? logins : logins.filter(({ state }) => state !== 'stopping');
  // A load balancer asks so, to find the one host whose HTTP door serves a login.
  const ready = wanted.length > 0 && wanted.every(query.has('owner') ? ({ state }) => state === 'up' : isReady);
  const states = Object.fromEntries(logins.map(({ registry, state }) => [registry, state]));
  return json(ready ? 200 : 503, { ready, logins: states });
}

function json(status: number, value: object, headers: Page['headers'] = {}): Page {
  return { status, headers: { 'content-type': 'application/json', ...headers }, body: `${JSON.stringify(value)}\n` };
}
