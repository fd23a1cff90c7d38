import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import type { ConfirmChannel, Options } from 'amqplib';
import { dial } from '../../src/amqp/dial';
import type { Reply } from '../../src/epp/reply';
import { boundToParent } from '../../src/service/supervisor/spawn';
import { Requester } from '../harness/requester';
import { Service } from '../harness/service';
import { sandboxLogin, setUpDeployment, type TestDeployment } from '../harness/deployment';
import type { Defer } from '../harness/cleanup';
import { startPrivatePostgres } from '../harness/private-postgres';
import { measure, type Measurement } from './load';
import { type RemoteSandbox, startRemoteSandbox } from './registry';

export const LOGIN = 'ote-a';
export const POOL = { sessions: 4, pipeline: 8 };
const KNOWN_DOMAINS = 500;
const WARMING_CALLERS = 16;

/** What the scenarios share: a broker, a registry with some domains in it, and a caller. */
export class Bench {
  private readonly agent = new Agent({ keepAlive: true });
  private turn = 0;

  private constructor(
    private readonly defer: Defer,
    readonly stage: TestDeployment,
    readonly registry: RemoteSandbox,
    readonly channel: ConfirmChannel,
    private readonly requester: Requester,
    /** How long each rate is measured for. */
    readonly seconds: number,
  ) {}

  static async open(defer: Defer, url: string, seconds: number): Promise<Bench> {
    const stage = setUpDeployment(defer, url);
    const registry = await startRemoteSandbox(defer, stage.folder);
    const [connection, requester] = [await dial(url, 'eppq bench'), await Requester.connect(url, stage.exchange)];
    defer(() => requester.close().then(() => connection.close()));
    const bench = new Bench(defer, stage, registry, await connection.createConfirmChannel(), requester, seconds);
    await bench.serving(0, {}, () =>
      Promise.all(Array.from({ length: KNOWN_DOMAINS }, () => bench.call('createDomain', bench.knownName()))),
    );
    return bench;
  }

  knownName(): string {
    return `known${this.turn++ % KNOWN_DOMAINS}.test`;
  }

  newName(): string {
    return `new${this.turn++}.test`;
  }

  async call(command: string, name: string): Promise<void> {
    const idempotencyKey = command === 'createDomain' ? name : undefined;
    verify(await this.requester.request(LOGIN, { command, data: { name }, idempotencyKey }), name);
  }

  async post(service: Service, command: string, name: string): Promise<void> {
    const options = { method: 'POST', headers: { 'content-type': 'application/json' }, agent: this.agent };
    const text = await new Promise<string>((resolve, reject) => {
      const collect = (response: IncomingMessage) => {
        let body = '';
        response.on('data', (chunk: Buffer) => (body += chunk.toString())).on('end', () => resolve(body));
      };
      request(`${addressOf(service)}/command/${LOGIN}/${command}`, options, collect)
        .on('error', reject)
        .end(JSON.stringify({ name }));
    });
    verify(JSON.parse(text) as Reply, name);
  }

  /** At a slow registry, a new process would take minutes to get its code compiled. */
  async measureAt(latencyMs: number, callers: number, call: () => Promise<unknown>): Promise<Measurement> {
    await this.setLatency(0);
    await measure(Math.max(callers, WARMING_CALLERS), 0, call);
    await this.setLatency(latencyMs);
    return measure(callers, this.seconds, call);
  }

  private setLatency(latencyMs: number): Promise<void> {
    return this.registry.control({ action: 'configure', settings: { latencyMs } });
  }

  /** Fills a queue without waiting for answers. */
  async enqueue(routingKey: string, command: string, count: number, options: Options.Publish = {}): Promise<void> {
    for (let sent = 1; sent <= count; sent++) {
      const body = Buffer.from(JSON.stringify({ command, data: { name: this.knownName() } }));
      this.channel.publish(this.stage.exchange, routingKey, body, { persistent: true, ...options });
      if (sent % 1000 === 0 || sent === count) await this.channel.waitForConfirms();
    }
  }

  /** Runs `eppq serve`, with its default logging and polling, for the length of one piece of work. */
  async serving<T>(
    latencyMs: number,
    settings: object,
    work: (service: Service) => Promise<T>,
    { logins = [LOGIN], config = {} } = {},
  ) {
    await this.setLatency(latencyMs);
    this.stage.configure(
      Object.fromEntries(logins.map((name) => [name, sandboxLogin(this.registry, 'a', { ...settings })])),
      { http: { port: 0 }, ...config },
    );
    return this.whileServing(work);
  }

  /** The same with search on, and a registry and a login of its own for each suffix. */
  async servingSuffixes<T>(
    suffixes: string[],
    settings: object,
    search: object,
    work: (address: string, registries: Map<string, RemoteSandbox>) => Promise<T>,
  ): Promise<T> {
    const registries = new Map<string, RemoteSandbox>();
    for (const suffix of suffixes)
      registries.set(suffix, await startRemoteSandbox(this.defer, this.stage.folder, suffix));
    const logins = [...registries].map(
      ([tlds, registry], place) => [`search-${place}`, sandboxLogin(registry, 'a', { ...settings, tlds })] as const,
    );
    this.stage.configure(Object.fromEntries(logins), { http: { port: 0 }, search });
    return this.whileServing((service) => work(addressOf(service), registries));
  }

  /** Runs one more supervisor with the configuration as it stands, and does not wait for it to be up. */
  async beside<T>(work: (service: Service) => Promise<T>): Promise<T> {
    const service = new Service(this.defer, this.stage, { keepsAnswers: false });
    const result = await work(service);
    await service.stop();
    return result;
  }

  async withPostgres<T>(work: (url: string) => Promise<T>): Promise<T> {
    const postgres = await startPrivatePostgres(this.defer);
    const result = await work(postgres.url);
    await postgres.stop();
    return result;
  }

  private whileServing<T>(work: (service: Service) => Promise<T>): Promise<T> {
    return this.beside(async (service) => work(await service.untilServing()));
  }

  /** The same queue and the same requests, with a bare echo worker in place of eppq. */
  async echoing<T>(work: (call: () => Promise<unknown>) => Promise<T>): Promise<T> {
    const env = { ...process.env, EPPQ_AMQP_URL: this.stage.url };
    const worker = spawn(...boundToParent([join(__dirname, 'echo.js'), this.stage.names.queue(LOGIN)]), {
      env,
      stdio: 'inherit',
    });
    this.defer(() => void worker.kill());
    const call = () => this.requester.request(LOGIN, { command: 'infoDomain', data: { name: this.knownName() } });
    await call();
    const result = await work(call);
    worker.kill();
    await once(worker, 'exit');
    return result;
  }
}

function addressOf({ log }: Service): string {
  return String(log.find(({ msg }) => msg === 'Serving HTTP')?.address);
}

/** A wrong answer ends the run: it may have been quick for the wrong reason. */
function verify(reply: Reply, name: string): void {
  if (reply.outcome === 'done' && JSON.stringify(reply.data).includes(`"${name}"`)) return;
  throw new Error(`${name} was answered ${JSON.stringify(reply)}`);
}
