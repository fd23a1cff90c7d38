import { EventEmitter } from 'node:events';
import { resolve } from 'node:path';
import { z } from 'zod';
import type { Greeting } from '../client/generated/result-shapes';
import { methodsFor } from '../client/caller';
import { loginSchema, objectionToName } from '../config/login';
import { check, describeFaults } from '../input/check';
import { fields, line, wholeNumber } from '../input/fields';
import type { TrafficObserver } from '../session/settings';
import { isRecord } from '../util/values';
import { DEFAULT_RETENTION_DAYS, openDirect } from './open';
import type { DirectEvents, DirectOptions, DirectSession } from './session';

const listener = z
  .custom<(detail: unknown) => void>((given) => typeof given === 'function', 'must be a function')
  .optional();

const ownOptions = fields({
  registry: z
    .string()
    .superRefine((name, context) => {
      const objection = objectionToName(name, []);
      if (objection) context.addIssue(objection);
    })
    .default('default'),
  journal: fields({
    directory: line(4096).transform((path) => resolve(path)),
    retentionDays: wholeNumber(1, 36_500).default(DEFAULT_RETENTION_DAYS),
  }).optional(),
  timeoutMs: wholeNumber(1, 2 ** 31 - 1).optional(),
  on: fields({ greeting: listener, sent: listener, received: listener, close: listener }).prefault({}),
});

export async function connectDirect(options: DirectOptions): Promise<DirectSession> {
  const { login, journal, timeoutMs, on } = readOptions(options);
  const emitter = new EventEmitter();
  for (const [name, listen] of Object.entries<z.output<typeof listener>>(on)) if (listen) emitter.on(name, listen);
  // Apart from the connection's own work, so that a listener which throws cannot leave a frame half handled.
  const emit = <Name extends keyof DirectEvents>(name: Name, ...details: DirectEvents[Name]) =>
    queueMicrotask(() => emitter.emit(name, ...details));
  const watcher: TrafficObserver = {
    frame: emit,
    closed: (reason) => emit('close', reason),
    greeting(greeting: Greeting) {
      Object.assign(emitter, { greeting });
      emit('greeting', greeting);
    },
  };
  const { request, close } = await openDirect(login, { journal, timeoutMs, watcher });
  return Object.assign(emitter, methodsFor(request), { request, close }) as DirectSession;
}

function readOptions(options: unknown) {
  if (!isRecord(options)) throw new TypeError('options must be an object');
  const { registry, journal, timeoutMs, on, ...rest } = options;
  const own = check(ownOptions, { registry, journal, timeoutMs, on });
  const login = check(loginSchema(own.value?.registry ?? 'default', { directory: resolve(), env: process.env }), rest);
  if (own.value && login.value) return { ...own.value, login: login.value };
  throw new TypeError(describeFaults([...(login.faults ?? []), ...(own.faults ?? [])]));
}
