// The kernels keep no static data and never allocate: the memory is shared, and its layout is the caller's.
// Each thread has an instance of its own, so module-level variables are thread-local.
export * from './page-table';
export * from './unpack';
export * from './select';
