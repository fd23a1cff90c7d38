import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';

/** This supervisor, among those that share a journal. Containers can have both host name and process id in common. */
export const SELF = { id: randomUUID(), name: `${hostname()}:${process.pid}` };
