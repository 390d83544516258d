import { StreamableFile } from '@nestjs/common';

/** Sends JSON that a thread has written, as it is. */
export function jsonAnswer({ buffer, byteOffset, length }: Uint8Array): StreamableFile {
  return new StreamableFile(Buffer.from(buffer, byteOffset, length), {
    type: 'application/json; charset=utf-8',
  });
}
