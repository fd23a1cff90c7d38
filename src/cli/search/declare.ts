import type { Command } from 'commander';
import { appendValue, DIRECT_HELP, examples } from '../flags';

export function addSearchCommand(program: Command): void {
  program
    .command('search')
    .description('find which names are free, and their prices, as the answers arrive')
    .argument('<terms...>', 'words to try under each suffix, or whole names')
    .option(
      '-s, --suffixes <list>',
      'for the words (default: search.suffixes, else the tlds of all logins)',
      appendValue,
    )
    .option('--suggest', 'add domain hacks, and try a single whole name under the other suffixes')
    .option('--only <resolvers>', 'ask only these, such as registry or doh,rdap', appendValue)
    .option(
      '--skip <resolvers>',
      "do not ask these; without registry, the logins' names go to third parties",
      appendValue,
    )
    .option('--burst', 'ask all third parties at once')
    .option('--concurrency <names>', 'how many names may be with third parties at a time')
    .option('--no-prices', 'do not ask for prices')
    .option('--direct', DIRECT_HELP)
    .addHelpText('after', examples('search example', 'search example other.test --suffixes test --json'))
    .action(async (terms: string[], _: unknown, command: Command) => {
      process.exitCode = await (await import('./search')).search(terms, command.optsWithGlobals());
    });
}
