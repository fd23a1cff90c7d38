import { Command } from 'commander';
import { appendValue } from '../../../src/cli/flags';
import { addOperationsCommands } from '../../../src/cli/operations';

/** Runs `status`, `events`, `doctor` or `dead` in this process, to save a process start. Calls must not overlap. */
export function operationsRunner(deployment) {
  return async (words) => {
    const program = new Command().option('--config-file <file>').option('-r, --registries <login>', '', appendValue);
    addOperationsCommands(program.option('--json').exitOverride());
    const printed = { stdout: '', stderr: '' };
    const spies = [
      jest.spyOn(process.stdout, 'write').mockImplementation((text) => Boolean((printed.stdout += text))),
      jest.spyOn(console, 'error').mockImplementation((text) => (printed.stderr += `${text}\n`)),
    ];
    try {
      await program.parseAsync(['--config-file', deployment.configFile, ...words], { from: 'user' });
      return { code: process.exitCode, ...printed };
    } finally {
      process.exitCode = undefined;
      for (const spy of spies) spy.mockRestore();
    }
  };
}
