import { failure, type Result } from '../epp/reply';

export class DeadlinePassed extends Error {}

export function hasPassed(deadline: number | undefined): boolean {
  return deadline !== undefined && Date.now() > deadline;
}

export function deadlinePassed(): Result {
  return failure('deadline-passed', 'The deadline passed before the command could be carried out');
}
