import { emptyDatabase } from '../support/postgres';
import { prepare, until } from './installation';

/** One configuration with a PostgreSQL journal, from which any number of supervisors can be started. */
export async function prepareHosts(defer, { config = {}, failoverMs = 15_000, ...options } = {}) {
  const database = await emptyDatabase(defer);
  const shared = { journal: { url: database.url, failoverMs }, http: { port: 0 }, ...config };
  return { ...(await prepare(defer, { ...options, config: shared })), database, config: shared };
}

/** Through one supervisor's HTTP transport. */
export async function post(service, login, command, data, key = undefined) {
  const { address } = await until(() => service.log.find(({ msg }) => msg === 'Serving HTTP'));
  const headers = { 'content-type': 'application/json', ...(key && { 'idempotency-key': key }) };
  const response = await fetch(`${address}/command/${login}/${command}`, {
    ...{ method: 'POST', headers },
    body: JSON.stringify(data),
  });
  return { status: response.status, ...(await response.json()) };
}

export const untilStandingBy = (service, login = 'ote-a') => until(() => service.isStandingBy(login) && service);
