import 'reflect-metadata';

export { HedgesetModule } from './mount/hedgeset.module';
export type { HedgesetOptions } from './mount/options';
