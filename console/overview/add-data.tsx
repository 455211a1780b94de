import { useState, type ReactNode } from 'react';
import { askText } from '../lib/api.ts';
import { counted, formatBytes, formatNumber } from '../lib/format.ts';
import { hrefOf } from '../lib/location.ts';
import { useAction } from '../lib/resource.ts';
import { Confirm } from '../ui/dialog.tsx';
import { Panel } from '../ui/layout.tsx';
import { Failure, Progress } from '../ui/states.tsx';
import { loadData, type Loading } from './load-data.ts';
import { decode, readDataFile, type DataFile } from './read-file.ts';

/** It is read whole, in the browser. */
const LARGEST_FILE = 100 * 1024 ** 2;
const LONGEST_PREVIEW = 600;
const SAMPLES = [
  {
    index: 'earthquakes',
    about: 'A week of earthquakes, from the US Geological Survey.',
    types: { location: { type: 'geo_point' }, type: { type: 'keyword' } },
  },
  {
    index: 'foods',
    about: 'Dishes and drinks, from WordNet (Princeton University).',
    types: { kind: { type: 'keyword' } },
  },
];

export function AddData({ isFirst, onStart }: { isFirst: boolean; onStart: () => void }): ReactNode {
  const action = useAction();
  const [loading, setLoading] = useState<Loading>();
  const [chosen, setChosen] = useState<{ name: string; data: DataFile }>();
  const [isOver, setOver] = useState(false);

  const start = (index: string, read: () => Promise<DataFile>): void => {
    onStart();
    setLoading(undefined);
    action.run(async () => loadData(index, await read(), setLoading));
  };
  const choose = (file: File | undefined): void =>
    file &&
    action.run(async () => {
      if (file.size > LARGEST_FILE)
        throw new Error(`The file is larger than ${formatBytes(LARGEST_FILE)}: use "ballast import".`);
      setChosen({ name: file.name, data: readDataFile(file.name, decode(new Uint8Array(await file.arrayBuffer()))) });
    });
  const readSample = async ({ index, types }: (typeof SAMPLES)[number]): Promise<DataFile> => {
    const { documents, properties } = readDataFile(index, await askText(`GET /_console/${index}.ndjson`));
    return { documents, properties: Object.assign(properties, types) };
  };

  return (
    <Panel title={isFirst ? 'This server has no data yet' : 'Add data'}>
      <div className="offers">
        {SAMPLES.map((sample) => (
          <div key={sample.index} className="offer">
            <p>{sample.about}</p>
            <button disabled={action.isBusy} onClick={() => start(sample.index, () => readSample(sample))}>
              Load {sample.index}
            </button>
          </div>
        ))}
        <label
          className={isOver ? 'offer drop over' : 'offer drop'}
          onDragOver={(event) => {
            event.preventDefault();
            setOver(true);
          }}
          onDragLeave={() => setOver(false)}
          onDrop={(event) => {
            event.preventDefault();
            setOver(false);
            choose(event.dataTransfer.files[0]);
          }}
        >
          Drop a CSV, JSON or NDJSON file here, or choose one.
          <input
            type="file"
            disabled={action.isBusy}
            onChange={({ target }) => {
              choose(target.files?.[0]);
              target.value = '';
            }}
          />
        </label>
      </div>
      <Failure message={action.error} />
      {loading && <Outcome {...loading} />}
      {chosen && (
        <Confirm
          title={`Load ${counted(chosen.data.documents.length, 'document')}`}
          verb="Load"
          act={(form) => Promise.resolve(start(form.get('index') as string, () => Promise.resolve(chosen.data)))}
          onClose={() => setChosen(undefined)}
        >
          <p>The first is read as:</p>
          <pre>{chosen.data.documents[0].source.slice(0, LONGEST_PREVIEW)}</pre>
          <label>
            Into a new index named
            <input name="index" required defaultValue={indexNameOf(chosen.name)} />
          </label>
        </Confirm>
      )}
    </Panel>
  );
}

function Outcome({ index, total, done, refused, firstReason }: Loading): ReactNode {
  return (
    <>
      {done < total ? (
        <Progress label={`Loading ${formatNumber(done)} of ${formatNumber(total)}`} done={done} total={total} />
      ) : (
        <p className="notice good" role="status">
          <span>Loaded {counted(total - refused, 'document')}.</span>{' '}
          <a href={hrefOf('search', { index })}>Search {index}</a>
        </p>
      )}
      {refused > 0 && (
        <Failure
          message={`${counted(refused, 'document was', 'documents were')} refused. The first is ${firstReason}`}
        />
      )}
    </>
  );
}

function indexNameOf(fileName: string): string {
  return fileName
    .toLowerCase()
    .replace(/\.[^.]*$/, '')
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .replace(/^-|-$/g, '');
}
