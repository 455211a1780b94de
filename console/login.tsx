import { useState, type ReactNode } from 'react';
import { ask, base64Of, setAuthorization } from './lib/api.ts';
import { useAction } from './lib/resource.ts';
import { Failure } from './ui/states.tsx';

export function Login(): ReactNode {
  const [action, [name, setName], [secret, setSecret]] = [useAction(), useState(''), useState('')];
  const logIn = async (): Promise<void> => {
    setAuthorization(
      name === '' ? `ApiKey ${secret.trim()}` : `Basic ${base64Of(new TextEncoder().encode(`${name}:${secret}`))}`,
    );
    try {
      await ask('GET /_security/_authenticate');
    } catch (error) {
      setAuthorization(undefined);
      throw error;
    }
    location.reload();
  };
  return (
    <main className="login">
      <form
        className="panel stack"
        onSubmit={(event) => {
          event.preventDefault();
          action.run(logIn);
        }}
      >
        <h1 className="brand">
          <img src="/_console/icon.svg" alt="" /> Ballast
        </h1>
        <label>
          User
          <input value={name} onChange={({ target }) => setName(target.value)} autoComplete="username" autoFocus />
        </label>
        <label>
          Password
          <input
            type="password"
            value={secret}
            onChange={({ target }) => setSecret(target.value)}
            autoComplete="current-password"
            required
          />
        </label>
        <small>To use an API key, give it in place of the password, and no user.</small>
        <Failure message={action.error} />
        <button className="primary" disabled={action.isBusy}>
          Log in
        </button>
      </form>
    </main>
  );
}
