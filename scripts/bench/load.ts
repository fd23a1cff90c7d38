import { readFileSync } from 'node:fs';

const WARM_UP_MS = 3000;

export interface Measurement {
  perSecond: number;
  medianMs: number;
  p99Ms: number;
}

/** Measures throughput and latency after a warm-up. Each caller makes its next call as soon as it has a reply. */
export async function measure(callers: number, seconds: number, call: () => Promise<unknown>): Promise<Measurement> {
  const times: number[] = [];
  const from = performance.now() + WARM_UP_MS;
  const to = from + seconds * 1000;
  const callInLoop = async () => {
    for (let began = performance.now(); began < to; began = performance.now()) {
      await call();
      const at = performance.now();
      if (at >= from && at < to) times.push(at - began);
    }
  };
  await Promise.all(Array.from({ length: callers }, callInLoop));
  times.sort((one, other) => one - other);
  const percentile = (part: number) => times[Math.floor(times.length * part)] ?? NaN;
  return { perSecond: times.length / seconds, medianMs: percentile(0.5), p99Ms: percentile(0.99) };
}

/**
 * A process's memory in MB: resident (`VmRSS`), peak (`VmHWM`), or with shared pages split among their users (`Pss`).
 */
export function memoryOf(pid: number | undefined, field: 'VmRSS' | 'VmHWM' | 'Pss'): number {
  if (process.platform !== 'linux') return NaN;
  const procFile = readFileSync(`/proc/${String(pid)}/${field === 'Pss' ? 'smaps_rollup' : 'status'}`, 'utf8');
  return Number(new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(procFile)?.[1]) / 1024;
}

/** A process's user and system CPU time. Linux reports them in hundredths of a second. */
export function cpuSecondsOf(pid: number | undefined): number {
  if (process.platform !== 'linux') return NaN;
  const afterName = readFileSync(`/proc/${String(pid)}/stat`, 'utf8').replace(/^.*\) /s, '');
  const [user, system] = afterName.split(' ').slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}
