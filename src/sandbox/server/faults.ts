import { z } from 'zod';
import { COMMAND_NAMES } from '../commands/table';
import { duration } from '../options';
import { URI } from '../protocol/namespaces';
import type { Request } from '../protocol/request';
import { type ResultCode, isErrorCode } from '../protocol/results';
import { lowerCase } from '../registry/names';
import { validated } from '../usage';

const TRANSFER_OPS = ['request', 'query', 'approve', 'reject', 'cancel'] as const;

const times = z.custom<number>(
  (value) => value === Infinity || (Number.isInteger(value) && Number(value) > 0),
  'expected a positive whole number',
);
const code = z.custom<ResultCode>(isErrorCode, 'expected an EPP error code, from 2000 to 2502');
const filters = {
  command: z.enum(COMMAND_NAMES).optional(),
  op: z.enum([...TRANSFER_OPS, 'req', 'ack', 'restore', 'report']).optional(),
  name: z.string().optional(),
  registrar: z.string().optional(),
  times: times.default(1),
};

const faultSchema = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal(['hang-up-before', 'hang-up-after', 'garble-after', 'throttle']), ...filters }),
  z.strictObject({ type: z.literal(['stall-before', 'stall-after']), ...filters, ms: duration.optional() }),
  z.strictObject({ type: z.literal(['fail-before', 'fail-after']), ...filters, code: code.default(2400) }),
  z.strictObject({
    type: z.literal('refuse-login'),
    command: z.literal('login').default('login'),
    registrar: filters.registrar,
    times: times.default(Infinity),
    code: code.default(2200),
  }),
  z.strictObject({ type: z.literal('refuse-connection'), times: times.default(Infinity) }),
]);

export interface Fault {
  type: z.output<typeof faultSchema>['type'];
  command?: string;
  op?: string;
  name?: string;
  registrar?: string;
  times?: number;
  ms?: number;
  code?: number;
}

export interface ArmedFault extends Fault {
  times: number;
  code?: ResultCode;
}

/** The faults that wait for their command, oldest first. */
export class Faults {
  private armed: ArmedFault[] = [];
  /** Those added since `takeFor` began to announce its command. */
  private fresh?: ArmedFault[];

  add(given: Fault, checkRegistrar: (registrar?: string) => void): void {
    const fault: ArmedFault = validated(faultSchema, withoutUndefined(given), 'fault');
    checkRegistrar(fault.registrar);
    this.armed.push(fault);
    this.fresh?.push(fault);
  }

  clear(): void {
    this.armed = [];
    this.fresh &&= [];
  }

  takeForConnection(): ArmedFault | undefined {
    return this.spend(this.armed.find(({ type }) => type === 'refuse-connection'));
  }

  /** A fault that a listener adds during `announce` is meant for this very command, so it goes before older ones. */
  takeFor(request: Request, registrar: string | undefined, announce: () => void): ArmedFault | undefined {
    this.fresh = [];
    announce();
    const fits = (fault: ArmedFault) => matches(fault, request, registrar);
    const fault = this.fresh.find(fits) ?? this.armed.find(fits);
    this.fresh = undefined;
    return this.spend(fault);
  }

  private spend(fault: ArmedFault | undefined): ArmedFault | undefined {
    if (fault && --fault.times === 0) this.armed.splice(this.armed.indexOf(fault), 1);
    return fault;
  }
}

function matches(fault: ArmedFault, request: Request, registrar: string | undefined): boolean {
  // Logins, hellos and polls come at times that a test does not choose, so they are hit only when asked for.
  const isEligible = request.service !== undefined || fault.command !== undefined || fault.op !== undefined;
  return (
    fault.type !== 'refuse-connection' &&
    isEligible &&
    (fault.command === undefined || fault.command === request.command) &&
    (fault.op === undefined || fault.op === request.op) &&
    (fault.name === undefined ||
      request.names.includes(request.service === URI.contact ? fault.name : lowerCase(fault.name))) &&
    (fault.registrar === undefined || fault.registrar === registrar)
  );
}

function withoutUndefined(fault: unknown): unknown {
  if (typeof fault !== 'object' || fault === null) return fault;
  return Object.fromEntries(Object.entries(fault).filter(([, value]) => value !== undefined));
}
