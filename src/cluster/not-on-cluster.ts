import { illegalArgument, type ApiError } from '../common/errors.ts';

/** For what the built-in engine does and a cluster cannot. */
export function notOnCluster(what: string, advice: string): ApiError {
  return illegalArgument(`${what} is not supported on a cluster: ${advice}`);
}
