#!/usr/bin/env node
const { subscribe, unsubscribe } = require('node:diagnostics_channel');

subscribe('undici:client:beforeConnect', function once(_, channel) {
  require('node:v8').setFlagsFromString('--liftoff-only');
  process.nextTick(unsubscribe, channel, once);
});
setTimeout(() => require('node:v8').setFlagsFromString('--heap-growing-percent=50'), 3000).unref();
require('./index.js').cli();
