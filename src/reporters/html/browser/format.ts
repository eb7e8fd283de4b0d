import type { Location, TestResult } from '../../../results/model.js';

export const ROLE_LABELS: Partial<Record<TestResult['role'], string>> = {
  setup: 'set-up',
  teardown: 'clean-up',
  fixture: 'fixture',
};

export function formatNumber(amount: number): string {
  return amount.toLocaleString('en');
}

/** `1 step`, `54,000 steps` */
export function pluralize(amount: number, noun: string): string {
  return `${formatNumber(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

/** Finer than in the other reports: steps on one machine often differ by under a millisecond. */
export function formatDuration(milliseconds: number): string {
  if (milliseconds >= 999.5) return `${(Math.round(milliseconds / 10) / 100).toFixed(2)} s`;
  const decimals = milliseconds < 10 ? 1 : 0;
  return `${Number(milliseconds.toFixed(decimals))} ms`;
}

export function formatSize(bytes: number): string {
  if (bytes < 1000) return pluralize(bytes, 'byte');
  if (bytes < 999_950) return `${(bytes / 1e3).toFixed(1)} kB`;
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

export function formatLocation({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}
