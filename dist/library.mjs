import bundle from './index.js';

export const { LoadError, loadSuite, renderReport } = bundle;
