import { fstatSync, writeFileSync } from 'node:fs';

/**
 * Node gives a redirected file one write call for each chunk, and takes no notice when a full disk
 * accepts only part of it. This writes on, and so meets the error.
 */
export function insistOnWholeWrites(stream: NodeJS.WriteStream & { fd: number }): void {
  if (!fstatSync(stream.fd).isFile()) return;
  stream._write = (chunk: Buffer, _encoding, done): void => {
    try {
      writeFileSync(stream.fd, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}
