export type { ExecutionSettings } from './login-context';
