/** What a run can be told. The CLI's flags and the Action's inputs both come from the table below. */
export interface JobOptions {
  paths?: string[];
  baseUrl?: string;
  vars?: Record<string, string>;
  env?: string;
  envFile?: string[];
  config?: string;
  tags?: string[];
  excludeTags?: string[];
  grep?: string;
  jobs?: number;
  bail?: boolean;
  retries?: number;
  /** Milliseconds. */
  timeout?: number;
  /** Bytes. */
  maxResponseSize?: number;
  start?: string;
  waitOn?: string;
  /** Milliseconds. */
  waitTimeout?: number;
  openapi?: string;
  minCoverage?: number;
  baseline?: string;
  failOnBreaking?: boolean;
  shard?: { index: number; count: number };
  reporters?: string[];
  reportDir?: string;
  verbose?: boolean;
}
