import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import type { Sandbox } from './sandbox';
import { UsageError } from './usage';

type Address = Pick<Sandbox, 'host' | 'port' | 'certificate' | 'registrars' | 'tlds'> &
  Partial<Pick<Sandbox, 'readLagMs'>>;

const SEAL = 'Written by eppq sandbox, for the configuration with SHA-256';
const LOOPBACK_FOR: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

/**
 * Writes a configuration for `serve`, and the certificate beside it. Plain JSON has no room for a mark of origin, so
 * the certificate file ends with the configuration's hash: only a file that is still as we wrote it is replaced.
 */
export function writeConfig(sandbox: Address, file: string): void {
  const certificateName = `${basename(file, extname(file))}.sandbox.pem`;
  const certificateFile = join(dirname(file), certificateName);
  const [oldConfig, oldCertificate] = [contentOf(file), contentOf(certificateFile)];
  if (oldConfig && !oldCertificate.includes(sealFor(oldConfig))) throw notOurs(file);
  if (oldCertificate && !oldCertificate.includes(SEAL)) throw notOurs(certificateFile);

  const config = `${JSON.stringify(configFor(sandbox, certificateName), null, 2)}\n`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(certificateFile, `${sandbox.certificate.trimEnd()}\n${sealFor(config)}\n`);
  // `mode` applies only to a new file.
  if (existsSync(file)) chmodSync(file, 0o600);
  writeFileSync(file, config, { mode: 0o600 });
}

function configFor({ host, port, registrars, tlds, readLagMs = 0 }: Address, ca: string) {
  const logins = Object.entries(registrars).map(([login, password], index) => {
    const address = { host: LOOPBACK_FOR[host] ?? host, port };
    const settings = {
      ...address,
      login,
      password,
      environment: 'ote',
      tlds,
      tls: { ca },
      readLagMs,
      poll: { intervalMs: 1000 },
    };
    return [`ote-${'abcdefghijklmnopqrstuvwxyz'[index] ?? index + 1}`, settings] as const;
  });
  const url = process.env.EPPQ_AMQP_URL ?? '';
  return {
    rabbitmq: { url: url === '' ? 'amqp://guest:guest@localhost' : url },
    journal: { directory: 'state' },
    registries: Object.fromEntries(logins),
  };
}

function contentOf(file: string): string {
  return existsSync(file) ? readFileSync(file, 'utf8') : '';
}

function sealFor(config: string): string {
  return `${SEAL} ${createHash('sha256').update(config).digest('hex')}`;
}

function notOurs(file: string): UsageError {
  return new UsageError(`${file} was not written by the sandbox, or was edited since; remove it or name another file`);
}
