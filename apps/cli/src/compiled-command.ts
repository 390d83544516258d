import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

export const BUNDLE = 'command.js';
export const BYTECODE = 'command.bytecode';
const STAMP_BYTES = 4;

export interface CompiledCommand {
  /** Starts the command that `process.argv` names. */
  run(load: NodeJS.Require): void;
  /** The bytecode of all that has run so far, after a stamp. */
  save(): Buffer;
}

/** Compiles the bundle in `folder`. Saved bytecode is used only if it is for this very bundle and Node. */
export function compileCommand(folder: string, saved?: Buffer): CompiledCommand {
  const filename = join(folder, BUNDLE);
  const source = readFileSync(filename);
  // V8 checks little more than the source's length, and would run stale or damaged bytecode.
  const stampOf = (bytecode: Buffer): Buffer => {
    const stamp = Buffer.alloc(STAMP_BYTES);
    stamp.writeUInt32LE(crc32(bytecode, crc32(source, crc32(process.version + process.arch))));
    return stamp;
  };
  const offered = saved?.subarray(STAMP_BYTES);
  const fits = offered && stampOf(offered).equals(saved!.subarray(0, STAMP_BYTES));
  const script = new Script(source.toString(), {
    filename,
    cachedData: fits ? offered : undefined,
  });
  return {
    run: (load) => (script.runInThisContext() as CompiledCommand['run'])(load),
    save() {
      const bytecode = script.createCachedData();
      return Buffer.concat([stampOf(bytecode), bytecode]);
    },
  };
}
