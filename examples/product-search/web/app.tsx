import { useState, type JSX } from 'react';
import { FACETS, type Preferences, type Question, type Results } from '../shared/types.ts';
import { Facet } from './facet.tsx';
import { useDebouncedFetch, useStored } from './hooks.ts';
import { ProductCard } from './product-card.tsx';
import { SearchBox } from './search-box.tsx';

export function App(): JSX.Element {
  const [question, setQuestion] = useState<Question>({});
  const [preferences, setPreferences] = useStored<Preferences>('preferences', {});
  const { value: results, error, isLoading } = useDebouncedFetch<Results>(urlOf({ ...question, ...preferences }));
  const { q = '', page = 1 } = question;
  const ask = (changes: Question): void => setQuestion({ ...question, page: 1, ...changes });
  const setBudget = (budget: number): void =>
    setPreferences({ ...preferences, budget: budget > 0 ? budget : undefined });

  return (
    <>
      <header>
        <h1>Product search</h1>
        <SearchBox text={q} onChange={(text) => ask({ q: text })} />
      </header>
      <aside>
        {FACETS.map((name) => (
          <Facet
            key={name}
            name={name}
            values={results?.facets[name] ?? []}
            chosen={question[name] ?? []}
            onToggle={(value) => ask({ [name]: toggled(question[name], value) })}
          />
        ))}
        <fieldset>
          <legend>Preferences</legend>
          <label>
            Budget in €{' '}
            <input
              type="number"
              min="1"
              value={preferences.budget ?? ''}
              onChange={(event) => setBudget(event.target.valueAsNumber)}
            />
          </label>
          <small>Starred brands and prices within the budget rank higher.</small>
        </fieldset>
      </aside>
      <main aria-busy={isLoading}>
        <p role={error ? 'alert' : 'status'}>{error ?? summaryOf(results)}</p>
        <div className="products">
          {results?.products.map((product) => (
            <ProductCard
              key={product.sku}
              product={product}
              isLiked={preferences.likes?.includes(product.brand) ?? false}
              onLike={() => setPreferences({ ...preferences, likes: toggled(preferences.likes, product.brand) })}
            />
          ))}
        </div>
        {results && results.pages > 1 && (
          <nav>
            <button disabled={page === 1} onClick={() => ask({ page: page - 1 })}>
              Previous
            </button>
            Page {page} of {results.pages}
            <button disabled={page >= results.pages} onClick={() => ask({ page: page + 1 })}>
              Next
            </button>
          </nav>
        )}
      </main>
    </>
  );
}

function summaryOf(results: Results | undefined): string {
  if (!results) return 'Loading…';
  return results.total === 0 ? 'Nothing was found' : `${results.total} ${results.total === 1 ? 'product' : 'products'}`;
}

function toggled(values: readonly string[] = [], value: string): string[] {
  return values.includes(value) ? values.filter((each) => each !== value) : [...values, value];
}

function urlOf(question: Question): string {
  const pairs = Object.entries(question).flatMap(([name, value]) =>
    [value ?? []].flat().map((each) => [name, String(each)]),
  );
  return `/api/search?${new URLSearchParams(pairs)}`;
}
