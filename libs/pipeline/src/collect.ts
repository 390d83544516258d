import { batchesOf } from '@hedgeset/formats';

export async function collect<Item>(items: AsyncIterable<Item> | Iterable<Item>): Promise<Item[]> {
  const list: Item[] = [];
  for await (const batch of batchesOf(items)) for (const item of batch) list.push(item);
  return list;
}
