import type { z } from 'zod';
import { isWrite } from '../../src/client/is-write';
import { COMMANDS } from '../../src/epp/commands';
import { disclose } from '../../src/epp/contact/disclose';
import { changedPostalInfo, fullPostalInfo } from '../../src/epp/contact/postal-info';
import { contacts } from '../../src/epp/domain/contacts';
import { nameServers } from '../../src/epp/domain/name-servers';
import { EXTENSIONS } from '../../src/epp/extensions';
import { maxPrice } from '../../src/epp/extensions/fee/guard';
import { authInfo } from '../../src/epp/inputs/auth-info';
import { ipAddresses } from '../../src/epp/inputs/ip-address';
import { period } from '../../src/epp/inputs/period';
import { switchedOn } from '../../src/epp/inputs/switch';
import { describeAnswers } from './from-types';
import { InputDescriber } from './from-zod';
import { annotated, anyOf, capitalised, closedObjectOf, type Schema, type Schemas, variantsOf } from './schema';

export interface CommandModel {
  name: string;
  summary: string;
  effect: 'read' | 'write' | 'either';
  data: Schema;
  answer: Schema;
}

/** All that is known of the commands. */
export interface Model {
  commands: CommandModel[];
  inputShapes: Schemas;
  replyShapes: Schemas;
}

const NAMED_INPUTS = {
  Period: period,
  AuthInfo: authInfo,
  Price: maxPrice,
  Contacts: contacts,
  NameServers: nameServers,
  IpAddresses: ipAddresses,
  PostalInfos: fullPostalInfo,
  PostalChanges: changedPostalInfo,
  Disclose: disclose,
  Switch: switchedOn,
};

export function buildModel(): Model {
  const { answers, shapes } = describeAnswers();
  const describer = new InputDescriber(namesOfInputs());
  expectSame('Answers', Object.keys(answers), [...COMMANDS.keys()]);
  const readable = EXTENSIONS.filter(({ parsers }) => parsers.length > 0).map(({ name }) => name);
  expectSame('Extensions', Object.keys(shapes.Extensions?.properties ?? {}), readable);

  const commands = [...COMMANDS].map(([name, { input }]): CommandModel => {
    const { description: summary, ...answer } = answers[name] ?? {};
    if (!summary) throw new Error(`Answers.${name} in src/epp/answers.ts needs a comment that says what it does`);
    const data = withExtensions(describer.describe(input), name, describer);
    return { name, summary, effect: effectOf(name), data, answer };
  });
  return { commands, inputShapes: describer.shapes, replyShapes: shapes };
}

/** An extension's inputs are named after their commands, but for the one that most commands take. */
function namesOfInputs(): Map<z.core.$ZodType, string> {
  const names = new Map<z.core.$ZodType, string>(Object.entries(NAMED_INPUTS).map(([name, input]) => [input, name]));
  for (const { name, fits } of EXTENSIONS) {
    const inputs = Object.values(fits).map(({ input }) => input);
    const isUsual = (input: unknown) => inputs.filter((other) => other === input).length > inputs.length / 2;
    for (const [command, { input }] of Object.entries(fits)) {
      if (!names.has(input))
        names.set(input, capitalised(name) + (isUsual(input) ? 'Input' : `On${capitalised(command)}`));
    }
  }
  return names;
}

function withExtensions(data: Schema, command: string, describer: InputDescriber): Schema {
  const commandExtension = EXTENSIONS.flatMap(({ name, aliases, fits }) => {
    const input = fits[command]?.input;
    return input ? [[name, annotated(describer.describe(input), { 'x-aliases': aliases })] as const] : [];
  });
  if (commandExtension.length === 0) return data;
  const extension = closedObjectOf(Object.fromEntries(commandExtension));
  return anyOf(...variantsOf(data).map((layout) => ({ ...layout, properties: { ...layout.properties, extension } })));
}

function effectOf(command: string): CommandModel['effect'] {
  const samples = [{}, { op: 'query', xml: '<epp><hello/></epp>' }];
  const writes = samples.filter((data) => isWrite({ command, data })).length;
  return writes === 0 ? 'read' : writes === samples.length ? 'write' : 'either';
}

function expectSame(type: string, described: string[], defined: string[]): void {
  const odd = [...described, ...defined].filter((name) => described.includes(name) !== defined.includes(name));
  if (odd.length > 0) throw new Error(`${type} in src/epp/answers.ts is out of step on: ${odd.join(', ')}`);
}
