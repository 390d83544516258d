import { InputError } from '@hedgeset/errors';
import type { NamedArray } from '../arrays/named-arrays';
import { Batched, batchesOf } from '../batched';
import type { Zip } from '../bytes/zip';
import { isNumberType, readNpyLayout } from './npy-header';
import { openNpy } from './npy-rows';

/** The arrays of an .npz file. Each is unpacked only as it is read. */
export async function npzArrays(zip: Zip): Promise<NamedArray[]> {
  const entries = zip.names.filter((name) => name.endsWith('.npy'));
  if (entries.length === 0) {
    const advice = zip.names.some((name) => name.endsWith('.pkl'))
      ? 'a PyTorch file. Save the tensor with numpy.save(path, tensor.numpy())'
      : 'a zip archive, but not .npz or .xlsx. Unpack it';
    throw new InputError('invalid_file', `${zip.name} is ${advice}.`);
  }
  const arrays: NamedArray[] = [];
  for (const entry of entries) {
    const bytes = zip.read(entry);
    const { shape, type, isWhole } = await readNpyLayout(bytes).finally(() => bytes.close());
    // Pickled objects count as text, and are refused only when they are read.
    const isText = !isNumberType(type);
    const isNeeded = entries.length === 1 || /^(?:scores|probs|probabilities|logits)\./.test(entry);
    if (isNeeded && type.includes('O')) await batches(false).next();
    async function* batches(isExact: boolean): AsyncGenerator<Iterable<ArrayLike<unknown>>> {
      const again = zip.read(entry);
      try {
        yield* batchesOf((await openNpy(again))[isExact ? 'exactRows' : 'rows']);
      } finally {
        await again.close();
      }
    }
    const rows: NamedArray['rows'] = (isExact = false) => new Batched(batches(isExact));
    arrays.push({ name: entry.slice(0, -'.npy'.length), shape, isText, isWhole, rows });
  }
  return arrays;
}
