import { resultWithin } from '../../src/util/waiting';
import type { Defer } from '../harness/cleanup';
import { spawnTethered, type Tethered } from '../harness/processes';

const TIMEOUT_MS = 600_000;

/** Runs commands in one folder, without the caller's eppq environment variables. */
export class Shell {
  private readonly env: NodeJS.ProcessEnv;

  constructor(
    private readonly defer: Defer,
    readonly folder: string,
    brokerUrl: string,
  ) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(EPPQ?_|NODE_PATH$)/.test(name));
    this.env = { ...Object.fromEntries(inherited), EPPQ_AMQP_URL: brokerUrl };
  }

  start(...command: string[]): Tethered {
    const program = spawnTethered(command, { env: this.env, cwd: this.folder });
    this.defer(() => program.end('SIGTERM'));
    return program;
  }

  /** Runs a command to its end and resolves with its output. Rejects if it fails or times out. */
  async run(...command: string[]): Promise<string> {
    const program = this.start(...command);
    const code = await resultWithin(TIMEOUT_MS, program.exited);
    if (code === 0) return program.output();
    throw new Error(`${command.join(' ')} ${code === undefined ? 'did not end' : 'failed'}:\n${program.output()}`);
  }
}
