// Commands require this file only when they run, so that no other command pays for loading NestJS.
export { serve, work } from '@hedgeset/api';
