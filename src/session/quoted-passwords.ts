export { withoutPasswords } from './password-state';
