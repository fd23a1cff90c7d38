import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { nodeCommandTiedToParent } from '../../src/service/supervisor/spawn';
import type { Defer } from '../harness/cleanup';
import type { RegistryAddress } from '../harness/deployment';
import { EPPQ } from '../harness/service';

export interface RemoteSandbox extends RegistryAddress {
  control(request: object): Promise<void>;
}

/** Starts `eppq sandbox` in its own process, so that the registry's work does not slow the benchmark's client. */
export async function startRemoteSandbox(defer: Defer, folder: string, tld = 'test'): Promise<RemoteSandbox> {
  const flags = ['sandbox', '-j', '--port', '0', '--tld', tld, '--write-config', join(folder, `${tld}.json`)];
  const child = spawn(...nodeCommandTiedToParent([EPPQ, ...flags]), { stdio: ['pipe', 'pipe', 'inherit'] });
  defer(() => void child.kill());
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const next = async () => JSON.parse(String((await lines.next()).value)) as { port: number; error?: string };
  const { port } = await next();
  return {
    port,
    certificate: readFileSync(join(folder, `${tld}.sandbox.pem`), 'utf8'),
    async control(request) {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const { error } = await next();
      if (error) throw new Error(error);
    },
  };
}
