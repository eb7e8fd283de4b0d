import fc from 'fast-check';
import { PROPERTIES } from './properties.js';

test.each(Object.entries(PROPERTIES))('%s', (_, property) => fc.assert(property, { seed: 1, numRuns: 1500 }));
