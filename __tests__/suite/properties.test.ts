import fc from 'fast-check';
import { folderWith } from '../support/folders.js';
import { propertiesIn } from './properties.js';

test.each(Object.entries(propertiesIn(folderWith())))('%s', (_, property) =>
  fc.assert(property, { seed: 1, numRuns: 300 }),
);
