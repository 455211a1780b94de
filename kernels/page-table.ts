// Maps (file, page) to a frame of the shared cache. Lookups take no lock; changes take a spin lock.
//
// A thread pins a frame by stamping it with its current generation, and a frame is safe from eviction while its stamp
// is the current or the previous one. A generation ends after PINS_PER_GENERATION pins, so a thread always holds the
// pages that it used last, never holds more than twice that many, and lets all of them go with one store.

const PAGE_SHIFT = 14;
const PINS_PER_GENERATION = 256;
/** A busy thread gets this far within days. It then counts from the start, since a wrap would confuse the stamps. */
const LAST_GENERATION: u32 = 1 << 30;

// The header, then one line of the processor's cache for each thread.
const LOCK = 0;
const CLOCK_HAND = 4;
const FREE_LIST = 8;
const FRAMES_TOUCHED = 12;
const LINE = 64;
const GENERATION = 0;
const CLAIMED_FRAME = 4;

// A frame's entry. Frames are numbered from 1; a frame with tag 0 is free or being filled.
const TAG = 0;
const NEXT = 8;
const REFERENCED = 12;

let header: usize = 0;
let buckets: usize = 0;
let entries: usize = 0;
let stamps: usize = 0;
let frames: usize = 0;
let frameCount: u32 = 0;
let bucketMask: u32 = 0;
let threadCount: u32 = 0;
let thread: u32 = 0;
let ownStamps: usize = 0;
let generation: u32 = 0;
let pinsInGeneration: u32 = 0;

/** Lays the table out from `start` on, and returns where the last frame ends. */
export function attachPageTable(start: usize, frameTotal: u32, threadTotal: u32, ownThread: u32): usize {
  frameCount = frameTotal;
  threadCount = threadTotal;
  thread = ownThread;
  bucketMask = ((<u32>1) << (33 - clz(frameTotal))) - 1;
  header = start;
  entries = header + LINE * (threadTotal + 1);
  buckets = entries + 16 * (frameTotal + 1);
  stamps = buckets + 4 * (bucketMask + 1);
  ownStamps = stampsOf(thread);
  frames = (stampsOf(threadTotal) + 4095) & ~4095;
  return addressOf(frameTotal + 1);
}

/** The address of a cached page, now pinned, or 0. */
export function pinPage(file: u32, page: u32): usize {
  const tag = tagOf(file, page);
  const frame = inline.always(frameOf(tag));
  if (frame == 0) return 0;
  if (load<u32>(ownStamps + 4 * frame) != generation) {
    stamp(frame);
    // An evictor clears the tag and then reads the stamps, so one of us sees the other.
    if (atomic.load<u64>(entryOf(frame), TAG) != tag) return 0;
    if (load<u32>(entryOf(frame), REFERENCED) == 0) store<u32>(entryOf(frame), 1, REFERENCED);
  }
  return addressOf(frame);
}

/** Where the frame that holds an address ends. */
export function frameEndOf(address: usize): usize {
  return frames + ((((address - frames) >> PAGE_SHIFT) + 1) << PAGE_SHIFT);
}

export function unpinAll(): void {
  pinsInGeneration = 0;
  generation = atomic.add<u32>(stateOf(thread), 2, GENERATION) + 2;
  if (generation < LAST_GENERATION) return;
  memory.fill(ownStamps, 0, 4 * (frameCount + 1));
  atomic.store<u32>(stateOf(thread), (generation = 2), GENERATION);
}

/** The address of a frame for this thread to fill, or 0 if every frame is pinned. */
export function claimFrame(): usize {
  let frame = load<u32>(stateOf(thread), CLAIMED_FRAME);
  if (frame == 0) {
    lock();
    frame = takeUnusedFrame();
    if (frame == 0) frame = evictFrame();
    store<u32>(stateOf(thread), frame, CLAIMED_FRAME);
    unlock();
  }
  return frame == 0 ? 0 : addressOf(frame);
}

/** Makes the claimed frame the cached copy of a page, pinned. Two threads may each publish a copy; both are right. */
export function publishFrame(file: u32, page: u32): void {
  const frame = load<u32>(stateOf(thread), CLAIMED_FRAME);
  const tag = tagOf(file, page);
  stamp(frame);
  lock();
  store<u32>(stateOf(thread), 0, CLAIMED_FRAME);
  store<u32>(entryOf(frame), 0, REFERENCED);
  atomic.store<u32>(entryOf(frame), load<u32>(bucketOf(tag)), NEXT);
  atomic.store<u64>(entryOf(frame), tag, TAG);
  atomic.store<u32>(bucketOf(tag), frame);
  unlock();
}

/** Frees the frames of some pages, unless they are pinned, so that they are reused before memory that is untouched. */
export function dropPages(file: u32, firstPage: u32, pageCount: u32): void {
  for (let page = firstPage; page < firstPage + pageCount; page++) {
    const tag = tagOf(file, page);
    lock();
    const frame = frameOf(tag);
    if (frame != 0 && tryRemove(frame)) {
      atomic.store<u32>(entryOf(frame), load<u32>(header, FREE_LIST), NEXT);
      store<u32>(header, frame, FREE_LIST);
    }
    unlock();
  }
}

/** How many of some pages are cached. It pins none. */
export function countCached(file: u32, firstPage: u32, pageCount: u32): u32 {
  let count: u32 = 0;
  for (let page = firstPage; page < firstPage + pageCount; page++) count += u32(frameOf(tagOf(file, page)) != 0);
  return count;
}

/** Lets go of the pins and the lock of a thread that has died. Its successor takes over its claimed frame. */
export function releaseThread(deadThread: u32): void {
  atomic.add<u32>(stateOf(deadThread), 2, GENERATION);
  atomic.cmpxchg<u32>(header, deadThread + 1, 0, LOCK);
}

function frameOf(tag: u64): u32 {
  let frame = atomic.load<u32>(bucketOf(tag));
  while (frame != 0 && atomic.load<u64>(entryOf(frame), TAG) != tag) frame = atomic.load<u32>(entryOf(frame), NEXT);
  return frame;
}

function stamp(frame: u32): void {
  if (pinsInGeneration++ == PINS_PER_GENERATION) {
    pinsInGeneration = 1;
    atomic.store<u32>(stateOf(thread), ++generation, GENERATION);
  }
  atomic.store<u32>(ownStamps + 4 * frame, generation);
}

function takeUnusedFrame(): u32 {
  const free = load<u32>(header, FREE_LIST);
  if (free != 0) {
    store<u32>(header, load<u32>(entryOf(free), NEXT), FREE_LIST);
    return free;
  }
  const touched = load<u32>(header, FRAMES_TOUCHED);
  if (touched == frameCount) return 0;
  store<u32>(header, touched + 1, FRAMES_TOUCHED);
  return touched + 1;
}

/** The clock algorithm. A page that was read only once goes first, so a scan does not push out the working set. */
function evictFrame(): u32 {
  for (let step: u32 = 0; step < 3 * frameCount; step++) {
    const frame = (load<u32>(header, CLOCK_HAND) % frameCount) + 1;
    store<u32>(header, frame, CLOCK_HAND);
    if (load<u64>(entryOf(frame), TAG) == 0) continue;
    if (load<u32>(entryOf(frame), REFERENCED) != 0) store<u32>(entryOf(frame), 0, REFERENCED);
    else if (tryRemove(frame)) return frame;
  }
  return 0;
}

function tryRemove(frame: u32): bool {
  const tag = atomic.xchg<u64>(entryOf(frame), 0, TAG);
  for (let other: u32 = 0; other < threadCount; other++) {
    const stamped = atomic.load<u32>(stampsOf(other) + 4 * frame);
    const current = atomic.load<u32>(stateOf(other), GENERATION);
    // A thread that has not started is in generation 0 and holds nothing.
    if (current != 0 && current - stamped <= 1) {
      atomic.store<u64>(entryOf(frame), tag, TAG);
      return false;
    }
  }
  let link = bucketOf(tag);
  while (load<u32>(link) != frame && load<u32>(link) != 0) link = entryOf(load<u32>(link)) + NEXT;
  if (load<u32>(link) == frame) atomic.store<u32>(link, load<u32>(entryOf(frame), NEXT));
  return true;
}

function lock(): void {
  while (atomic.cmpxchg<u32>(header, 0, thread + 1, LOCK) != 0);
}

function unlock(): void {
  atomic.store<u32>(header, 0, LOCK);
}

function tagOf(file: u32, page: u32): u64 {
  return ((<u64>file) << 32) | page;
}

/** A file's pages go to neighbouring buckets, so they never collide with each other. */
function bucketOf(tag: u64): usize {
  return buckets + 4 * ((<u32>(tag >> 32) * 0x9e3779b1 + <u32>tag) & bucketMask);
}

function entryOf(frame: u32): usize {
  return entries + 16 * frame;
}

function addressOf(frame: u32): usize {
  return frames + ((frame - 1) << PAGE_SHIFT);
}

function stateOf(someThread: u32): usize {
  return header + LINE * (someThread + 1);
}

function stampsOf(someThread: u32): usize {
  return stamps + 4 * (frameCount + 1) * someThread;
}
