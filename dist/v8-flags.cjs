// The only place that sets V8 flags, for the CLI and the Action. Each is set as late as possible,
// because Node's built-in modules lose their code cache once any flag changes.
// v8-flags.test.ts fails if V8 drops one of the flags, or undici the channel.
const { subscribe, unsubscribe } = require('node:diagnostics_channel');

const BEFORE_CONNECT = 'undici:client:beforeConnect';
const LARGE_SUITE = 'pipeproof:large-suite';
const LONG_RUN_MS = 3000;

/** By the major version of Node, because V8 complains of a flag that it does not know. */
const OPTIMISE_LATER = {
  20: ['--ticks-before-optimization=100'],
  24: ['--invocation-count-for-maglev=10000', '--invocation-count-for-turbofan=50000'],
};

function setFlag(flag) {
  require('node:v8').setFlagsFromString(flag);
}

// Otherwise V8 optimises undici's WebAssembly parser in the background, and the process waits for
// that before it exits, which nearly doubles the CPU time of a short run.
function skipWasmOptimisation() {
  setFlag('--liftoff-only');
  process.nextTick(unsubscribe, BEFORE_CONNECT, skipWasmOptimisation);
}

// Otherwise V8 spends a third of the CPU time on optimising hundreds of functions, most of which are
// never called again, and the space for young objects grows to a third of all the memory.
function tuneForLargeSuite() {
  process.nextTick(unsubscribe, LARGE_SUITE, tuneForLargeSuite);
  // A run needs these soon, and they still have their code cache.
  for (const name of ['node:assert', 'node:crypto', 'node:http']) require(name);
  for (const flag of OPTIMISE_LATER[parseInt(process.versions.node)] ?? []) setFlag(flag);
  // So small a space is collected sooner by one thread than several can be woken.
  setFlag('--no-parallel-scavenge');
  setFlag('--semi-space-growth-factor=1');
}

// Otherwise the heap of a long run grows to four times its live size between collections.
function tuneForLongRun() {
  setFlag('--heap-growing-percent=50');
  setFlag('--semi-space-growth-factor=2');
}

subscribe(BEFORE_CONNECT, skipWasmOptimisation);
subscribe(LARGE_SUITE, tuneForLargeSuite);
setTimeout(tuneForLongRun, LONG_RUN_MS).unref();
