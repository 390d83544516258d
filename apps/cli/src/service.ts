// Commands require this file only when they run, so that no other command pays for loading NestJS.
export { serve } from '@hedgeset/api';
