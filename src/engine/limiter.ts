import type { Interruption } from '../protocols/deadline.js';
import { pause } from './waiting.js';

export const DEFAULT_CONCURRENCY = 16;

/** Bounds the requests of a pipeline. Only a request holds a slot, never a branch, so nesting cannot deadlock. */
export class Limiter {
  private inFlight = 0;
  private waiting: (() => void)[] = [];
  private served = 0;
  private readonly recentStarts: number[] = [];

  constructor(
    readonly concurrency: number,
    private readonly perSecond?: number,
  ) {}

  /** Takes a slot of each of `limiters`, which come innermost first so that all take their slots in one order. */
  static async enter(limiters: readonly Limiter[], interruption: Interruption): Promise<void> {
    for (const limiter of limiters) {
      if (limiter.inFlight < limiter.concurrency) limiter.inFlight++;
      else await new Promise<void>((resolve) => limiter.waiting.push(resolve));
    }
    if (!limiters.some(({ perSecond }) => perSecond)) return;
    const longestWait = (): number => Math.max(...limiters.map((limiter) => limiter.untilNextStart()));
    for (let wait = longestWait(); wait > 0 && !interruption.happened; wait = longestWait())
      await pause(wait, interruption);
    for (const limiter of limiters) limiter.noteStart();
  }

  static leave(limiters: readonly Limiter[]): void {
    for (const limiter of limiters) limiter.release();
  }

  private untilNextStart(): number {
    return this.recentStarts.length === this.perSecond ? this.recentStarts[0]! + 1000 - performance.now() : 0;
  }

  private noteStart(): void {
    if (this.perSecond !== undefined && this.recentStarts.push(performance.now()) > this.perSecond)
      this.recentStarts.shift();
  }

  private release(): void {
    const next = this.waiting[this.served];
    if (!next) return void this.inFlight--;
    if (++this.served * 2 > this.waiting.length) [this.waiting, this.served] = [this.waiting.slice(this.served), 0];
    next();
  }
}
