import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findExecutable, projectRoot } from '../../scripts/harness/paths';

/** A folder for one test, with a PATH and a temporary folder of its own. Needs the build that `npm test` makes. */
export class TestFolder {
  readonly folder = mkdtempSync(join(tmpdir(), 'eppq-setup-'));
  readonly bin = join(this.folder, 'bin');
  readonly tmp = join(this.folder, 'tmp');
  private readonly log = join(this.folder, 'calls');
  private readonly stops: (() => void)[] = [];

  constructor() {
    mkdirSync(this.bin);
    mkdirSync(this.tmp);
    writeFileSync(this.log, '');
    for (const tool of ['rm', 'sleep', 'cp']) symlinkSync(findExecutable(tool)!, join(this.bin, tool));
  }

  /** Puts a program on the PATH that records its call and then runs `body`. */
  standIn(name: string, body = '', folder = this.bin): void {
    writeFileSync(join(folder, name), `#!/bin/sh\necho ${name} "$@" >>'${this.log}'\n${body}\n`, { mode: 0o755 });
  }

  calls(): string[] {
    return readFileSync(this.log, 'utf8').split('\n').filter(Boolean);
  }

  leftOnDisk(): string[] {
    return readdirSync(this.tmp);
  }

  /** Runs `body` as the main function of a script, in a process group of its own. */
  script(body: string, env: NodeJS.ProcessEnv = {}) {
    const source = `const { provideBroker } = require('./broker');
      require('./cleanup').runScript(async (defer) => { ${body} });`;
    const child = spawn(process.execPath, ['-e', source], {
      cwd: join(projectRoot, 'dist/scripts/harness'),
      env: { PATH: this.bin, TMPDIR: this.tmp, ...env },
      detached: true,
    });
    this.stops.push(() => child.kill('SIGKILL'));
    const printed = { stdout: '', stderr: '' };
    child.stdout.on('data', (data) => (printed.stdout += data));
    child.stderr.on('data', (data) => (printed.stderr += data));
    const ended = new Promise<typeof printed & { code: number | null }>((resolve) =>
      child.once('close', (code) => resolve({ code, ...printed })),
    );
    return { pid: child.pid!, printed, ended };
  }

  remove(): void {
    this.stops.forEach((stop) => stop());
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

export async function until(condition: () => unknown): Promise<void> {
  for (const deadline = Date.now() + 50_000; !condition(); await sleep(25)) {
    if (Date.now() > deadline) throw new Error(`Still false: ${condition}`);
  }
}

export function liveProcesses(): { pid: number; parent: number; command: string }[] {
  const { stdout } = spawnSync('ps', ['-A', '-o', 'pid=,ppid=,stat=,comm='], { encoding: 'utf8' });
  return stdout
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state?.startsWith('Z'))
    .map(([pid, parent, , ...command]) => ({ pid: Number(pid), parent: Number(parent), command: command.join(' ') }));
}

export function descendantsOf(pid: number, all = liveProcesses()): typeof all {
  return all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...descendantsOf(child.pid, all)]);
}
