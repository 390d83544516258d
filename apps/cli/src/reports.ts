type Reports = typeof import('./report-pages');

/** Loaded on first use, so that no other command pays for the renderer. */
export const reports = (): Reports => require('./report-pages') as Reports;
