import type { IncomingMessage, RequestListener } from 'node:http';
import { isReady } from '../ipc/login-health';
import type { Supervisor } from '../supervisor/supervisor';
import type { Metrics } from './metrics';

interface MonitorResponse {
  status: number;
  headers: Record<string, string>;
  body: string;
}

/** Serves /healthz, /readyz and /metrics. The port has no authentication, so it never shows the text of an error. */
export function monitorRoutes(supervisor: Supervisor, metrics: Metrics): RequestListener {
  async function responseFor({ method, url = '' }: IncomingMessage): Promise<MonitorResponse> {
    if (method !== 'GET' && method !== 'HEAD') return json(405, { error: 'Use GET' }, { allow: 'GET, HEAD' });
    const [path, query] = url.split('?');
    if (path === '/healthz') return json(200, { healthy: true });
    if (path === '/readyz') return readiness(supervisor, new URLSearchParams(query));
    if (path !== '/metrics') return json(404, { error: 'The routes are /healthz, /readyz and /metrics' });
    return { status: 200, headers: { 'content-type': metrics.contentType }, body: await metrics.render() };
  }

  return (request, response) => {
    responseFor(request).then(
      ({ status, headers, body }) => response.writeHead(status, { ...headers, 'cache-control': 'no-store' }).end(body),
      () => response.writeHead(500).end(),
    );
  };
}

function readiness(supervisor: Supervisor, query: URLSearchParams): MonitorResponse {
  const named = query.getAll('registry');
  const logins = supervisor.logins().filter(({ registry }) => named.length === 0 || named.includes(registry));
  if (named.some((name) => !logins.some(({ registry }) => registry === name))) {
    return json(404, { error: 'This supervisor has no such login' });
  }
  // A login that a reload has removed is `stopping`, and must not make the supervisor unready.
  const wanted = named.length > 0 ? logins : logins.filter(({ state }) => state !== 'stopping');
  // A load balancer adds `?owner` to find the one host that serves a login's HTTP requests.
  const ready = wanted.length > 0 && wanted.every(query.has('owner') ? ({ state }) => state === 'up' : isReady);
  const states = Object.fromEntries(logins.map(({ registry, state }) => [registry, state]));
  return json(ready ? 200 : 503, { ready, logins: states });
}

function json(status: number, value: object, headers: MonitorResponse['headers'] = {}): MonitorResponse {
  return { status, headers: { 'content-type': 'application/json', ...headers }, body: `${JSON.stringify(value)}\n` };
}
