export { answerControl } from './control';
export { type Prices, type SandboxOptions, type Settings, UsageError } from './options';
export type { Change, Charge, DomainSnapshot, Notice } from './registry/records';
export { type Sandbox, startSandbox } from './sandbox';
export type { CommandEvent, ResponseEvent } from './server/connection';
export type { Fault } from './server/faults';
export { writeConfig } from './write-config';
