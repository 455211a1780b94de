// The kernels keep no static data and never allocate: the memory is shared, and its layout is the caller's.
// Each thread has an instance of its own, so module-level variables are thread-local.
export * from './page-table';
export * from './unpack';
export * from './select';
export * from './tally';
export * from './summarize';
export * from './batches';
export { countLiveMarks, markDocs } from './marks';
export { aimScoring, appendPostings, probePostings, scoreImpacts } from './postings';
export * from './phrase';
export { describeRecords } from './records';
export { centreVector, encodeScalars } from './scalar-codes';
export { nearestCentroid } from './product-codes';
export {
  aimSearch,
  fetched,
  layOutSearch,
  measureNodes,
  scanNodes,
  scanRecord,
  startScan,
  tabulateCoarse,
  tabulateRows,
  takeFound,
  vectorsOfSearch,
} from './nearest';
export { continueWalk, describeGraph, linksOfSearch, memberBelow, nodeOf, startWalk } from './walk';
export { aimAtMember, linkMember } from './link';
