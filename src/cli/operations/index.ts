import { type Command, InvalidArgumentError } from 'commander';
import { appendValue } from '../flags';

const UNMASKED = ['--unmasked', 'show auth codes and passwords'] as const;

const example = (...lines: string[]) => `\nExample:\n${lines.map((line) => `  ${line}`).join('\n')}`;

/** Adds `status`, `events`, `doctor` and `dead`. Each command loads its code only when it runs. */
export function addOperationsCommands(program: Command): void {
  program
    .command('status')
    .description("show each login's state, last error, sessions, unsettled writes and queues")
    .addHelpText('after', example('eppq status -r ote-a'))
    .addHelpText(
      'after',
      '\nExits 0 if all is well, 1 if something needs attention, 3 with no supervisor or no broker.',
    )
    .action(async (_: unknown, command: Command) => {
      process.exitCode = await (await import('./status')).status(command.optsWithGlobals());
    });

  program
    .command('events')
    .description('follow events as they happen, without taking them from the billing system')
    .option('--type <type>', 'such as transfer.requested, or transfer for all of that kind; repeatable', appendValue)
    .option('--count <n>', 'stop after this many', positiveInteger)
    .option(...UNMASKED)
    .addHelpText('after', example('eppq events -r ote-a --type transfer --type login.down'))
    .action(async (_: unknown, command: Command) => {
      process.exitCode = await (await import('./events')).events(command.optsWithGlobals());
    });

  program
    .command('doctor')
    .description('try each step from DNS to the broker, and name the one that fails')
    .option('--no-login', 'stop after the greeting; for a registry that ends an older session to admit a new one')
    .option('--retry-login', 'try the password again, although the registry refused it in an earlier run')
    .addHelpText('after', example('eppq doctor -r ote-a'))
    .addHelpText('after', '\nExits 0 if no step fails, else 1.')
    .action(async (_: unknown, command: Command) => {
      process.exitCode = await (await import('./doctor')).doctor(command.optsWithGlobals());
    });

  const dead = program.command('dead').description('list and replay the requests in the dead queue');

  dead
    .command('list', { isDefault: true })
    .description('list them, oldest first, and leave them where they are')
    .option('--limit <n>', 'at most this many', positiveInteger, 100)
    .option(...UNMASKED)
    .addHelpText('after', example('eppq dead list -r ote-a --json'))
    .action(async (_: unknown, command: Command) => {
      process.exitCode = await (await import('./dead')).list(command.optsWithGlobals());
    });

  dead
    .command('replay')
    .description('put them back in their queues; a write that the journal knows is not sent again')
    .argument('[id...]', 'from eppq dead list')
    .option('--all', 'all dead requests, or only those of the logins named with -r')
    .option('--force', 'also those older than journal.retentionDays, whose keys may be forgotten')
    .addHelpText('after', example('eppq dead replay 3f9a1c0b7e42', 'eppq dead replay --all -r ote-a'))
    .action(async (ids: string[], _: unknown, command: Command) => {
      process.exitCode = await (await import('./dead')).replay(ids, command.optsWithGlobals());
    });
}

function positiveInteger(value: string): number {
  if (!/^[1-9]\d{0,8}$/.test(value)) throw new InvalidArgumentError('It takes a whole number, from 1.');
  return Number(value);
}
