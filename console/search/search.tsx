import { useEffect, useState, type ReactNode } from 'react';
import { ask, base64Of, route } from '../lib/api.ts';
import { loadMappings, loadNames } from '../lib/fields.ts';
import { go, hrefOf, usePlace } from '../lib/location.ts';
import { useResource } from '../lib/resource.ts';
import { Empty, Loaded } from '../ui/states.tsx';
import { DocumentView } from './document-view.tsx';
import {
  abilitiesOf,
  bodyOf,
  modeOf,
  paramsOf,
  questionIn,
  type Abilities,
  type Mode,
  type Question,
} from './question.ts';
import { Results, type SearchReply } from './results.tsx';

const MODE_NAMES: Record<Mode, string> = {
  keyword: 'Keyword',
  semantic: 'Semantic',
  hybrid: 'Hybrid',
  image: 'By image',
};

export function Search(): ReactNode {
  const [given, names] = [questionIn(usePlace().params), useResource(loadNames)];
  return (
    <Loaded from={names}>
      {(all) => {
        const index = given.index || all.at(0);
        if (index !== undefined) return <IndexSearch key={index} question={{ ...given, index }} names={all} />;
        return (
          <Empty>
            There is no index to search. <a href={hrefOf('overview')}>Add some data</a>.
          </Empty>
        );
      }}
    </Loaded>
  );
}

function IndexSearch({ question, names }: { question: Question; names: readonly string[] }): ReactNode {
  const { index } = question;
  const abilities = useResource(async (signal) => abilitiesOf(await loadMappings(index, signal)));
  const [words, setWords] = useState(question.words);
  const [image, setImage] = useState<File>();
  const [submits, setSubmits] = useState(0);
  useEffect(() => setWords(question.words), [question.words]);
  const change = (changes: Partial<Question>): void => go('search', paramsOf({ ...question, page: 1, ...changes }));
  const mode = abilities.data && modeOf(question, abilities.data);
  return (
    <>
      <form
        className="search-bar"
        role="search"
        onSubmit={(event) => {
          event.preventDefault();
          if (words === question.words) setSubmits(submits + 1);
          change({ words });
        }}
      >
        <select aria-label="Index" value={index} onChange={({ target }) => go('search', { index: target.value })}>
          {[...new Set([...names, index])].map((name) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
        {mode === 'image' ? (
          <input
            type="file"
            accept="image/*"
            aria-label="Image to search by"
            onChange={({ target }) => setImage(target.files?.[0])}
          />
        ) : (
          <input
            type="search"
            aria-label="Words"
            placeholder={mode === 'keyword' ? 'Words, "a phrase", or field:value' : 'Say what you are looking for'}
            value={words}
            onChange={({ target }) => setWords(target.value)}
          />
        )}
        <select
          aria-label="Kind of search"
          value={mode ?? 'keyword'}
          onChange={({ target }) => change({ mode: target.value, words })}
        >
          {(Object.keys(MODE_NAMES) as Mode[]).map((each) => (
            <option key={each} value={each} disabled={!abilities.data?.modes.includes(each)}>
              {MODE_NAMES[each]}
            </option>
          ))}
        </select>
        <button className="primary">Search</button>
      </form>
      <Loaded from={abilities}>
        {(found) => <Answer question={question} abilities={found} image={image} submits={submits} change={change} />}
      </Loaded>
      {question.open.length === 2 && (
        <DocumentView
          index={question.open[0]}
          id={question.open[1]}
          onClose={() => change({ open: [], page: question.page })}
        />
      )}
    </>
  );
}

interface AnswerProps {
  question: Question;
  abilities: Abilities;
  image: File | undefined;
  submits: number;
  change: (changes: Partial<Question>) => void;
}

function Answer({ question, abilities, image, submits, change }: AnswerProps): ReactNode {
  const search = async (signal: AbortSignal): Promise<SearchReply> => {
    const picture = image && base64Of(new Uint8Array(await image.arrayBuffer()));
    return ask(route`POST /${question.index}/_search`, bodyOf(question, abilities, picture), signal);
  };
  const reply = useResource(
    search,
    JSON.stringify([{ ...question, open: [] }, image?.name, image?.size, image?.lastModified, submits]),
  );
  return (
    <div className="stack" aria-busy={reply.isLoading}>
      <Loaded from={reply}>
        {(found) => <Results reply={found} question={question} abilities={abilities} change={change} />}
      </Loaded>
    </div>
  );
}
