// Only what a browser can load too; the reports are in ./reports.
export * from './format';
export * from './line-chart';
export * from './set-picture';
export * from './tables';
export * from './visible';
