/** Maps one item after another, so that one request cannot flood what it asks. */
export async function inTurn<Item, Result>(
  items: readonly Item[],
  change: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) results.push(await change(item));
  return results;
}

/** Works on several items at a time. After a failure it starts no more, and ends when the others have. */
export async function sideBySide<Item>(
  items: readonly Item[],
  most: number,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const left = items.toReversed();
  const lanes = Array.from({ length: most }, async () => {
    try {
      while (left.length > 0) await work(left.pop() as Item);
    } finally {
      left.length = 0;
    }
  });
  await Promise.allSettled(lanes);
  await Promise.all(lanes);
}
