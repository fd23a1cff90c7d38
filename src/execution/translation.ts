export type { Translate } from './request-context';
