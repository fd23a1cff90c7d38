import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import type { ConfirmChannel, Options } from 'amqplib';
import { dial } from '../../src/amqp/dial';
import type { Reply } from '../../src/epp/reply';
import { nodeCommandTiedToParent } from '../../src/service/supervisor/spawn';
import type { Defer } from '../harness/cleanup';
import { sandboxLogin, setUpDeployment, type TestDeployment } from '../harness/deployment';
import { startPrivatePostgres } from '../harness/private-postgres';
import { Requester } from '../harness/requester';
import { Service } from '../harness/service';
import { measure, type Measurement } from './load';
import { type RemoteSandbox, startRemoteSandbox } from './remote-sandbox';

export const LOGIN = 'ote-a';
export const POOL = { sessions: 4, pipeline: 8 };
const KNOWN_DOMAINS = 500;
const WARM_UP_CALLERS = 16;

/** The fixture that all scenarios share: a broker, a sandbox registry with some domains, and a client. */
export class Bench {
  private readonly agent = new Agent({ keepAlive: true });
  private nameCounter = 0;

  private constructor(
    private readonly defer: Defer,
    readonly deployment: TestDeployment,
    readonly registry: RemoteSandbox,
    readonly channel: ConfirmChannel,
    private readonly requester: Requester,
    /** How long each rate is measured for. */
    readonly seconds: number,
  ) {}

  static async open(defer: Defer, url: string, seconds: number): Promise<Bench> {
    const deployment = setUpDeployment(defer, url);
    const registry = await startRemoteSandbox(defer, deployment.folder);
    const [connection, requester] = [await dial(url, 'eppq bench'), await Requester.connect(url, deployment.exchange)];
    defer(() => requester.close().then(() => connection.close()));
    const bench = new Bench(defer, deployment, registry, await connection.createConfirmChannel(), requester, seconds);
    await bench.withService(0, {}, () =>
      Promise.all(Array.from({ length: KNOWN_DOMAINS }, () => bench.call('createDomain', bench.knownName()))),
    );
    return bench;
  }

  knownName(): string {
    return `known${this.nameCounter++ % KNOWN_DOMAINS}.test`;
  }

  newName(): string {
    return `new${this.nameCounter++}.test`;
  }

  async call(command: string, name: string): Promise<void> {
    const idempotencyKey = command === 'createDomain' ? name : undefined;
    assertDone(await this.requester.request(LOGIN, { command, data: { name }, idempotencyKey }), name);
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
    assertDone(JSON.parse(text) as Reply, name);
  }

  /**
   * Measures at this latency after a warm-up at none: at a slow registry, V8 would take minutes to optimise the worker.
   */
  async measureAt(latencyMs: number, callers: number, call: () => Promise<unknown>): Promise<Measurement> {
    await this.setLatency(0);
    await measure(Math.max(callers, WARM_UP_CALLERS), 0, call);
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
      this.channel.publish(this.deployment.exchange, routingKey, body, { persistent: true, ...options });
      if (sent % 1000 === 0 || sent === count) await this.channel.waitForConfirms();
    }
  }

  /** Runs `work` while `eppq serve` is running, with its default logging and polling. */
  async withService<T>(
    latencyMs: number,
    settings: object,
    work: (service: Service) => Promise<T>,
    { logins = [LOGIN], config = {} } = {},
  ) {
    await this.setLatency(latencyMs);
    this.deployment.configure(
      Object.fromEntries(logins.map((name) => [name, sandboxLogin(this.registry, 'a', { ...settings })])),
      { http: { port: 0 }, ...config },
    );
    return this.withReadySupervisor(work);
  }

  /** Like `withService`, with search enabled and a separate registry and login for each suffix. */
  async withSearchService<T>(
    suffixes: string[],
    settings: object,
    search: object,
    work: (address: string, registries: Map<string, RemoteSandbox>) => Promise<T>,
  ): Promise<T> {
    const registries = new Map<string, RemoteSandbox>();
    for (const suffix of suffixes)
      registries.set(suffix, await startRemoteSandbox(this.defer, this.deployment.folder, suffix));
    const logins = [...registries].map(
      ([tlds, registry], index) => [`search-${index}`, sandboxLogin(registry, 'a', { ...settings, tlds })] as const,
    );
    this.deployment.configure(Object.fromEntries(logins), { http: { port: 0 }, search });
    return this.withReadySupervisor((service) => work(addressOf(service), registries));
  }

  /**
   * Runs `work` with a new supervisor on the current configuration, without waiting for that supervisor to be ready.
   */
  async withSupervisor<T>(work: (service: Service) => Promise<T>): Promise<T> {
    const service = new Service(this.defer, this.deployment, { keepsAnswers: false });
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

  private withReadySupervisor<T>(work: (service: Service) => Promise<T>): Promise<T> {
    return this.withSupervisor(async (service) => work(await service.untilServing()));
  }

  /** Runs `work` with a minimal echo worker on the login's queue in place of eppq, as a baseline. */
  async withEchoWorker<T>(work: (call: () => Promise<unknown>) => Promise<T>): Promise<T> {
    const env = { ...process.env, EPPQ_AMQP_URL: this.deployment.url };
    const worker = spawn(...nodeCommandTiedToParent([join(__dirname, 'echo.js'), this.deployment.names.queue(LOGIN)]), {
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

/** Throws on a wrong reply, which would make the measurement meaningless. */
function assertDone(reply: Reply, name: string): void {
  if (reply.outcome === 'done' && JSON.stringify(reply.data).includes(`"${name}"`)) return;
  throw new Error(`${name} was answered ${JSON.stringify(reply)}`);
}
