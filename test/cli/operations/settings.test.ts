import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadService } from '../../../src/config/load';
import { temporaryFolder, useDefer } from '../../support/defer';

const defer = useDefer();

function load(settings, env = {}) {
  const folder = temporaryFolder(defer);
  writeFileSync(join(folder, 'ca.pem'), 'no key');
  writeFileSync(join(folder, 'eppq.json'), JSON.stringify(settings));
  return { folder, ...loadService({ file: join(folder, 'eppq.json'), env }) };
}

test('the monitor is off and on loopback until told otherwise, and the environment beats the file', () => {
  expect(load({}).monitor).toEqual({ host: '127.0.0.1' });
  const env = { EPPQ_MONITOR_HOST: '::', EPPQ_MONITOR_PORT: '9464' };
  expect(load({ monitor: { port: 1 } }, env).monitor).toEqual({ host: '::', port: 9464 });
  expect(() => load({ monitor: { host: 'a:1' } }, { EPPQ_MONITOR_PORT: 'x' })).toThrow(
    /monitor\.host.*\n.*EPPQ_MONITOR_PORT/,
  );
});

test("the TLS files in the broker's URL are relative to the configuration", () => {
  const { folder, rabbitmq } = load({ rabbitmq: { url: 'amqps://u:p@localhost/?cacertfile=ca.pem' } });
  expect(new URL(rabbitmq.url).searchParams.get('cacertfile')).toBe(join(folder, 'ca.pem'));
});

test.each([
  ['amqp://u:hush@localhost/?cacertfile=ca.pem', /rabbitmq\.url has cacertfile, so it must start with amqps/],
  ['amqps://u:hush@localhost/?cacertfile=none.pem', /rabbitmq\.url names TLS files .*none\.pem/],
  ['amqps://u:hush@localhost/?certfile=ca.pem', /rabbitmq\.url names TLS files that cannot be used/],
])('%s stops the start', (url, message) => {
  expect(() => load({ rabbitmq: { url } })).toThrow(message);
  expect(() => load({ rabbitmq: { url } })).not.toThrow(/hush/);
});
