export { warnIfEmpty } from './open';
