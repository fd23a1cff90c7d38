import type { Cancel, Timers } from '../timers';

interface Appointment {
  due: number;
  action: () => void;
  cancelTimer?: Cancel;
}

export function later(date: string, ms: number): string {
  return new Date(Date.parse(date) + ms).toISOString();
}

/** A day that the target month lacks becomes its last day. */
export function addMonths(from: string, months: number): string {
  const date = new Date(from);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months);
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  return date.toISOString();
}

/** What the registry will do by itself. It goes by the registry's clock, which can be set. */
export class Schedule {
  private readonly appointments = new Set<Appointment>();

  constructor(
    private readonly timers: Timers,
    private readonly clock: () => number,
  ) {}

  at(date: string, action: () => void): Cancel {
    const appointment = { due: Date.parse(date), action };
    this.appointments.add(appointment);
    this.arm(appointment);
    return () => this.remove(appointment);
  }

  /** For when the clock was set. What is due happens now, and so does what that in turn makes due. */
  catchUp(): void {
    for (let overdue = this.overdue(); overdue.length > 0; overdue = this.overdue()) {
      for (const appointment of overdue) this.keep(appointment);
    }
    for (const appointment of this.appointments) this.arm(appointment);
  }

  private overdue(): Appointment[] {
    const now = this.clock();
    return [...this.appointments].filter(({ due }) => due <= now).sort((a, b) => a.due - b.due);
  }

  private arm(appointment: Appointment): void {
    appointment.cancelTimer?.();
    appointment.cancelTimer = this.timers.after(appointment.due - this.clock(), () => this.keep(appointment));
  }

  private keep(appointment: Appointment): void {
    if (!this.appointments.has(appointment)) return;
    this.remove(appointment);
    appointment.action();
  }

  private remove(appointment: Appointment): void {
    appointment.cancelTimer?.();
    this.appointments.delete(appointment);
  }
}
