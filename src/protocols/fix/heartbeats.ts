/** The server's heartbeat gets a fifth of the interval to travel. */
const SILENCE_FACTOR = 1.2;
const MAX_TIMER_MS = 2 ** 31 - 1;

interface HeartbeatListener {
  sendHeartbeat(): void;
  sendTestRequest(): void;
  onSilence(): void;
}

/** Keeps an idle session alive, and notices a server that has gone silent. */
export class Heartbeats {
  private readonly sendTimer: NodeJS.Timeout;
  private readonly silenceTimer: NodeJS.Timeout;
  private isTesting = false;

  constructor(seconds: number, listener: HeartbeatListener) {
    const toDelay = (factor: number): number => Math.min(seconds * 1000 * factor, MAX_TIMER_MS);
    this.sendTimer = setInterval(() => listener.sendHeartbeat(), toDelay(1));
    this.silenceTimer = setInterval(() => {
      if (this.isTesting) return listener.onSilence();
      this.isTesting = true;
      listener.sendTestRequest();
    }, toDelay(SILENCE_FACTOR));
  }

  onSent(): void {
    this.sendTimer.refresh();
  }

  onReceived(): void {
    this.isTesting = false;
    this.silenceTimer.refresh();
  }

  stop(): void {
    clearInterval(this.sendTimer);
    clearInterval(this.silenceTimer);
  }
}
