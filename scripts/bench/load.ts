import { readFileSync } from 'node:fs';

const WARM_UP_MS = 3000;

export interface Measurement {
  perSecond: number;
  medianMs: number;
  p99Ms: number;
}

/** Each caller makes its next call as soon as it has an answer. */
export async function measure(callers: number, seconds: number, call: () => Promise<unknown>): Promise<Measurement> {
  const times: number[] = [];
  const from = performance.now() + WARM_UP_MS;
  const to = from + seconds * 1000;
  const keepCalling = async () => {
    for (let began = performance.now(); began < to; began = performance.now()) {
      await call();
      const at = performance.now();
      if (at >= from && at < to) times.push(at - began);
    }
  };
  await Promise.all(Array.from({ length: callers }, keepCalling));
  times.sort((one, other) => one - other);
  const percentile = (part: number) => times[Math.floor(times.length * part)] ?? NaN;
  return { perSecond: times.length / seconds, medianMs: percentile(0.5), p99Ms: percentile(0.99) };
}

/** In MB, from Linux's accounts: resident now, at its peak, and with shared pages divided among their users. */
export function memoryOf(pid: number | undefined, field: 'VmRSS' | 'VmHWM' | 'Pss'): number {
  if (process.platform !== 'linux') return NaN;
  const accounts = readFileSync(`/proc/${String(pid)}/${field === 'Pss' ? 'smaps_rollup' : 'status'}`, 'utf8');
  return Number(new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(accounts)?.[1]) / 1024;
}

/** User and system time so far. Linux counts them in hundredths of a second. */
export function processorSecondsOf(pid: number | undefined): number {
  if (process.platform !== 'linux') return NaN;
  const afterName = readFileSync(`/proc/${String(pid)}/stat`, 'utf8').replace(/^.*\) /s, '');
  const [user, system] = afterName.split(' ').slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}
