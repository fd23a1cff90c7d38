import { type Command, InvalidArgumentError, Option } from 'commander';
import { addRequestFlags, appendValue, examples } from '../flags';
import { LISTINGS } from './generated';
import { type CommandFlag, kebab, type Listing } from './listing';

/** Adds every command of the catalog, in kebab case. */
export function addRegistryCommands(program: Command): void {
  for (const listing of LISTINGS)
    declareCommand(program.command(kebab(listing.name)).helpGroup(`${listing.group}:`), listing);
}

function declareCommand(command: Command, { name, summary, argument, flags, example }: Listing): void {
  const options = new Map(flags.map((flag) => [flag.name, optionFor(flag)]));
  if (argument) command.argument(argument);
  for (const option of options.values()) command.addOption(option);
  command.option(
    '--data <json>',
    'further fields, such as extensions: JSON, @FILE, or - for standard input',
    rejectRepeat,
  );
  addRequestFlags(command)
    .description(summary)
    .addHelpText('after', examples(`${kebab(name)} -r ote-a ${example}`.trim()))
    .action(async () => {
      const given = [...options].map(([flag, option]): [string, unknown] => [
        flag,
        command.getOptionValue(option.attributeName()),
      ]);
      const { perform } = await import('./perform');
      process.exitCode = await perform(name, command.args, new Map(given), command.optsWithGlobals());
    });
}

function optionFor({ name, value, description, isList }: CommandFlag): Option {
  if (value === undefined) return new Option(`--${name}`, description);
  const flags = `--${name} ${value}`;
  return isList
    ? new Option(flags, `${description}; several with commas, or repeated`).argParser<string[]>(appendValue)
    : new Option(flags, description).argParser(rejectRepeat);
}

/** Rejects a flag that is given twice. Commander would keep the last value, though the first may be the one meant. */
function rejectRepeat(value: string, earlier: string | undefined): string {
  if (earlier !== undefined) throw new InvalidArgumentError('It is given twice.');
  return value;
}
