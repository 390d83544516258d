import { tmpdir } from 'node:os';
import type { Settings } from '../settings';
import { DatabaseDown } from '../storage/database-down';
import { freeBytes, noRoom } from '../storage/disk-space';
import { roomIn } from '../storage/sqlite-space';

/** With less, hardly any upload fits. */
const FEWEST_BYTES = 2 ** 20;

/** Fails as a write would on a full disk of this machine. */
export function checkFreeSpace({ databaseUrl, data }: Settings): void {
  if (databaseUrl === undefined && roomIn(data) < FEWEST_BYTES)
    throw new DatabaseDown(noRoom(`The disk of ${data} is full.`));
  if (freeBytes(tmpdir()) < FEWEST_BYTES) throw noRoom(`The disk of ${tmpdir()} is full.`);
}
