import { Component, useEffect, useRef, useState, type ComponentType, type ReactNode } from 'react';
import { DevTools } from './dev-tools/dev-tools.tsx';
import { Indices } from './indices/indices.tsx';
import { ask, isLoggedIn, LOGIN_WANTED, messageOf, setAuthorization } from './lib/api.ts';
import { hrefOf, usePlace } from './lib/location.ts';
import { useResource } from './lib/resource.ts';
import { UserContext, useRights, type User } from './lib/user.ts';
import { Lifecycle } from './lifecycle/lifecycle.tsx';
import { Login } from './login.tsx';
import { Overview } from './overview/overview.tsx';
import { BlockBanner } from './protection/block.tsx';
import { Protection } from './protection/protection.tsx';
import { Replication } from './replication/replication.tsx';
import { Search } from './search/search.tsx';
import { Failure, Loaded } from './ui/states.tsx';

interface Screen {
  readonly path: string;
  readonly title: string;
  readonly View: ComponentType;
  readonly needsMonitor?: boolean;
}

const SCREENS: readonly Screen[] = [
  { path: 'overview', title: 'Overview', View: Overview, needsMonitor: true },
  { path: 'search', title: 'Search', View: Search },
  { path: 'dev-tools', title: 'Dev Tools', View: DevTools },
  { path: 'indices', title: 'Indices', View: Indices },
  { path: 'protection', title: 'Protection', View: Protection, needsMonitor: true },
  { path: 'lifecycle', title: 'Lifecycle', View: Lifecycle, needsMonitor: true },
  { path: 'replication', title: 'Replication', View: Replication, needsMonitor: true },
];

export function App(): ReactNode {
  const [wantsLogin, setWantsLogin] = useState(false);
  const user = useResource(() => ask<User>('GET /_security/_authenticate'));
  useEffect(() => {
    const onWanted = (): void => setWantsLogin(true);
    addEventListener(LOGIN_WANTED, onWanted);
    return () => removeEventListener(LOGIN_WANTED, onWanted);
  }, []);
  if (wantsLogin) return <Login />;
  return (
    <Loaded from={user}>
      {(found) => (
        <UserContext value={found}>
          <Shell user={found} />
        </UserContext>
      )}
    </Loaded>
  );
}

function Shell({ user }: { user: User }): ReactNode {
  const [place, { monitors, isAdmin }, main] = [usePlace(), useRights(), useRef<HTMLElement>(null)];
  const offered = SCREENS.filter(({ needsMonitor }) => monitors || !needsMonitor);
  const { path, title, View } = SCREENS.find((screen) => screen.path === place.screen) ?? offered[0];
  useEffect(() => void (document.title = `${title} · Ballast`), [title]);
  const logOut = (): void => {
    setAuthorization(undefined);
    location.reload();
  };
  return (
    <div className="shell">
      <button className="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header className="side">
        <span className="brand">
          <img src="/_console/icon.svg" alt="" /> Ballast
        </span>
        <nav aria-label="Screens">
          {offered.map((screen) => (
            <a key={screen.path} href={hrefOf(screen.path)} aria-current={screen.path === path ? 'page' : undefined}>
              {screen.title}
            </a>
          ))}
        </nav>
        {isLoggedIn() && (
          <div className="account">
            <span>{user.username}</span>
            <button onClick={logOut}>Log out</button>
          </div>
        )}
      </header>
      <main ref={main} tabIndex={-1} className={path}>
        <h1>{title}</h1>
        {isAdmin && <BlockBanner />}
        <Contained key={path}>
          <View />
        </Contained>
      </main>
    </div>
  );
}

/** A screen that breaks leaves the others within reach. */
class Contained extends Component<{ children: ReactNode }, { error?: string }> {
  override state: { error?: string } = {};

  static getDerivedStateFromError(error: unknown): { error: string } {
    return { error: messageOf(error) };
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error === undefined ? (
      this.props.children
    ) : (
      <Failure
        message={`This screen could not be shown: ${error}`}
        onRetry={() => this.setState({ error: undefined })}
      />
    );
  }
}
