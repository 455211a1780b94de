import { useMemo, type ReactNode } from 'react';
import { counted, formatNumber } from '../lib/format.ts';
import { textOf } from '../lib/json.ts';
import { hrefOf } from '../lib/location.ts';
import { Chart } from '../ui/chart.tsx';
import { Panel } from '../ui/layout.tsx';
import { Empty, Failure } from '../ui/states.tsx';
import { MARKS, PAGE_SIZE, paramsOf, timeFieldOf, type Abilities, type Question } from './question.ts';

interface Hit {
  readonly _index: string;
  readonly _id: string;
  readonly _score: number | null;
  readonly _source?: Record<string, unknown>;
  readonly highlight?: Record<string, string[]>;
}

interface Bucket {
  readonly key: string | number;
  readonly key_as_string?: string;
  readonly doc_count: number;
}

export interface SearchReply {
  readonly took: number;
  readonly _shards: { readonly failed: number };
  readonly hits: { readonly total: { readonly value: number }; readonly hits: readonly Hit[] };
  readonly aggregations?: Record<string, { readonly buckets: readonly Bucket[] } | undefined>;
}

interface Props {
  reply: SearchReply;
  question: Question;
  abilities: Abilities;
  change: (changes: Partial<Question>) => void;
}

const MOST_FIELDS = 8;
const LONGEST_VALUE = 300;
const LAST_PAGE = 10_000 / PAGE_SIZE;

export function Results(props: Props): ReactNode {
  const { reply, question, change } = props;
  const [{ total, hits }, { filters, page }] = [reply.hits, question];
  return (
    <>
      <div className="row">
        <span role="status">
          <strong>{counted(total.value, 'hit')}</strong> <span className="muted">in {reply.took} ms</span>
        </span>
        {filters.map(([field, value], i) => (
          <button
            key={i}
            className="chip"
            aria-label={`Remove the filter ${field}: ${value}`}
            onClick={() => change({ filters: filters.toSpliced(i, 1) })}
          >
            {field}: {value} ×
          </button>
        ))}
      </div>
      {reply._shards.failed > 0 && (
        <Failure message={`${counted(reply._shards.failed, 'shard')} failed, so these are not all the hits.`} />
      )}
      <Histogram {...props} />
      <div className="results">
        <div className="stack">
          {hits.length === 0 && <Empty>Nothing matches. Try other words, or fewer filters.</Empty>}
          <ol className="hits" aria-label="Hits">
            {hits.map((hit, i) => (
              <HitView key={i} hit={hit} question={question} />
            ))}
          </ol>
          {(page > 1 || total.value > PAGE_SIZE) && (
            <nav className="row end" aria-label="Pages">
              <button disabled={page === 1} onClick={() => change({ page: page - 1 })}>
                Previous
              </button>
              <span className="muted">Page {page}</span>
              <button
                disabled={page * PAGE_SIZE >= total.value || page >= LAST_PAGE || hits.length < PAGE_SIZE}
                onClick={() => change({ page: page + 1 })}
              >
                Next
              </button>
            </nav>
          )}
        </div>
        <Facets {...props} />
      </div>
    </>
  );
}

function Histogram({ reply, question, abilities, change }: Props): ReactNode {
  const field = timeFieldOf(question, abilities);
  const points = useMemo(
    () => reply.aggregations?.time?.buckets.map(({ key, doc_count }) => [Number(key), doc_count] as const) ?? [],
    [reply],
  );
  if (field === undefined) return null;
  const bound = (name: 'from' | 'to', label: string): ReactNode => (
    <input
      key={name + question[name]}
      type="datetime-local"
      step={1}
      aria-label={label}
      defaultValue={localTimeOf(question[name])}
      onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
      onBlur={({ target: { value } }) =>
        Date.parse(value) !== Date.parse(localTimeOf(question[name])) &&
        (value || question[name]) &&
        change({ [name]: value && new Date(value).toISOString() })
      }
    />
  );
  const tools = (
    <>
      {abilities.dates.length > 1 && (
        <select aria-label="Time field" value={field} onChange={({ target }) => change({ timeField: target.value })}>
          {abilities.dates.map(({ name }) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
      )}
      {bound('from', 'From')}
      {bound('to', 'To')}
      {(question.from || question.to) && <button onClick={() => change({ from: '', to: '' })}>All time</button>}
    </>
  );
  const select = (...times: number[]): void => {
    const [from, to] = times.map((time) => new Date(time).toISOString());
    change({ from, to });
  };
  return (
    <Panel title={`Hits by ${field}`} tools={tools}>
      {points.length > 0 && (
        <Chart
          label={`Hits by ${field}. Drag over it to narrow the time.`}
          points={points}
          barMillis={points.length > 1 ? points[1][0] - points[0][0] : 1000}
          onSelect={select}
        />
      )}
    </Panel>
  );
}

/** A field in which no two hits agree narrows nothing. */
function Facets({ reply, question: { filters }, abilities, change }: Props): ReactNode {
  const facets = abilities.facets
    .map(({ name }, i) => ({ name, buckets: reply.aggregations?.[`facet${i}`]?.buckets ?? [] }))
    .filter(({ buckets }) => buckets.some(({ doc_count }) => doc_count > 1));
  return (
    facets.length > 0 && (
      <aside className="stack" aria-label="Facets">
        {facets.map(({ name, buckets }) => (
          <Panel key={name} title={name.replace(/\.keyword$/, '')}>
            <ul className="facet">
              {buckets.map(({ key, key_as_string: value = String(key), doc_count: count }) => {
                const others = filters.filter(([field, other]) => field !== name || other !== value);
                const isChosen = others.length < filters.length;
                return (
                  <li key={value}>
                    <button
                      aria-pressed={isChosen}
                      onClick={() => change({ filters: isChosen ? others : [...filters, [name, value]] })}
                    >
                      <span>{value}</span> <span className="muted">{formatNumber(count)}</span>
                    </button>
                  </li>
                );
              })}
            </ul>
          </Panel>
        ))}
      </aside>
    )
  );
}

/** The fields that match come first. */
function HitView({
  hit: { _index: index, _id: id, _score: score, _source: source = {}, highlight = {} },
  question,
}: {
  hit: Hit;
  question: Question;
}): ReactNode {
  const isCopy = (name: string): boolean => name.endsWith('.keyword') || name.startsWith('_');
  const marked = Object.entries(highlight).flatMap(([name, fragments]) =>
    isCopy(name) ? [] : [[name, fragments.join(' … ')] as const],
  );
  const plain = Object.entries(source).flatMap(([name, value]) =>
    marked.some(([other]) => other === name) ? [] : [[name, shortened(textOf(value))] as const],
  );
  return (
    <li className="panel">
      <header>
        <a href={hrefOf('search', paramsOf({ ...question, open: [index, id] }))}>{id}</a>
        <small>
          {index !== question.index && `${index} · `}
          {score ? `score ${score.toPrecision(3)}` : ''}
        </small>
      </header>
      <dl className="pairs">
        {[...marked, ...plain].slice(0, MOST_FIELDS).map(([name, text], i) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{i < marked.length ? <Marked text={text} /> : text}</dd>
          </div>
        ))}
      </dl>
    </li>
  );
}

function Marked({ text }: { text: string }): ReactNode {
  return text
    .split(new RegExp(`${MARKS[0]}(.*?)${MARKS[1]}`, 's'))
    .map((part, i) => (i % 2 === 1 ? <mark key={i}>{part}</mark> : part));
}

function shortened(text: string): string {
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

/** As an input of a local time spells it. Empty unless it is a time. */
function localTimeOf(iso: string): string {
  const date = new Date(iso);
  return Number.isNaN(date.getTime())
    ? ''
    : new Date(date.getTime() - 60_000 * date.getTimezoneOffset()).toISOString().slice(0, 19);
}
