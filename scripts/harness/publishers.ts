import { succeeds } from './processes';

const found = (program: string, ...probe: string[]) => (succeeds(program, ...probe) ? program : undefined);

/** The examples in scripts/examples, each with a way to find an interpreter that has what it needs. */
export const PUBLISHERS = [
  {
    file: 'publish.py',
    packages: 'python3-pika',
    // The first python3 on PATH may be one that does not see Debian's packages.
    interpreter: () => found('/usr/bin/python3', '-c', 'import pika') ?? found('python3', '-c', 'import pika'),
  },
  {
    file: 'publish.php',
    packages: 'php-cli php-amqplib',
    interpreter: () => found('php', '-r', "require 'PhpAmqpLib/autoload.php';"),
  },
  {
    file: 'publish.sh',
    packages: 'amqp-tools jq',
    interpreter: () => found('sh', '-c', 'command -v amqp-publish && command -v jq && command -v timeout'),
  },
];
