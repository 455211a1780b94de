import { createContext, use } from 'react';
import { matchesGlob } from '../../src/common/glob.ts';

export interface User {
  readonly username: string;
  readonly roles: readonly string[];
}

export const UserContext = createContext<User>({ username: '', roles: [] });

/** What to offer. The server decides what is done. */
export function useRights(): { isAdmin: boolean; monitors: boolean; administers: (index: string) => boolean } {
  const { roles } = use(UserContext);
  const isAdmin = roles.includes('admin');
  return {
    isAdmin,
    monitors: isAdmin || roles.includes('monitor'),
    administers: (index) =>
      isAdmin || roles.some((role) => role.startsWith('admin:') && matchesGlob(role.slice('admin:'.length), index)),
  };
}
