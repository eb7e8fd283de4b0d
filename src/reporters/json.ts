import type { Results } from '../results/model.js';

export const render = (results: Results): string => `${JSON.stringify(results)}\n`;
