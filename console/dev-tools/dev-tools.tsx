import type { EditorView } from '@codemirror/view';
import { use, useMemo, useRef, useState, type ReactNode } from 'react';
import { send } from '../lib/api.ts';
import { formatMillis, formatTime } from '../lib/format.ts';
import { useAction } from '../lib/resource.ts';
import { UserContext } from '../lib/user.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Panel } from '../ui/layout.tsx';
import { Badge, Empty, Failure } from '../ui/states.tsx';
import { Editor, Viewer } from './editor.tsx';
import { Memory } from './history.ts';
import { curlOf, parseRequests, requestsAt, wireOf, withParams, type TypedRequest } from './requests.ts';

interface Answer {
  readonly request: TypedRequest;
  readonly status: number;
  readonly millis: number;
  readonly text: string;
}

const WELCOME = `# Ctrl+Enter sends the request at the cursor, or all that are selected.
GET _cat/indices?v

GET _search
{
  "size": 3,
  "query": { "match_all": {} }
}
`;

export function DevTools(): ReactNode {
  const { username } = use(UserContext);
  const memory = useMemo(() => new Memory(username), [username]);
  const [view, controller, action] = [useRef<EditorView>(null), useRef<AbortController>(null), useAction()];
  const [answers, setAnswers] = useState<readonly Answer[]>([]);
  const [dialog, setDialog] = useState<'history' | { curl: string }>();
  const [isCopied, setCopied] = useState(false);

  const chosen = (): { text: string; requests: TypedRequest[] } => {
    const { doc, selection } = (view.current as EditorView).state;
    const text = doc.toString();
    return { text, requests: requestsAt(parseRequests(text), selection.main.from, selection.main.to) };
  };
  const run = (): void => {
    if (action.isBusy) return;
    const [{ text, requests }, { signal }] = [chosen(), (controller.current = new AbortController())];
    setAnswers([]);
    action.run(async () => {
      if (requests.length === 0) throw new Error('Start a line with a method and a path, as in GET _cat/indices.');
      const broken = requests.find(({ problem }) => problem);
      if (broken) throw new Error(`${broken.method} ${broken.path} was not sent. ${broken.problem}`);
      for (const request of requests) {
        const answer = await answerTo(request, signal);
        memory.add({ text: text.slice(request.start, request.end).trim(), time: Date.now(), status: answer.status });
        setAnswers((earlier) => [...earlier, answer]);
      }
    });
  };
  const copy = (): void => {
    const curl = chosen()
      .requests.map((request) => curlOf(wireOf(request), location.origin))
      .join('\n');
    // A page that came over plain HTTP has no clipboard.
    Promise.resolve()
      .then(() => navigator.clipboard.writeText(curl))
      .then(
        () => (setCopied(true), setTimeout(() => setCopied(false), 2000)),
        () => setDialog({ curl }),
      );
  };
  const append = (text: string): void => {
    const end = view.current?.state.doc.length ?? 0;
    view.current?.dispatch({
      changes: { from: end, insert: `\n${text}\n` },
      selection: { anchor: end + 1 },
      scrollIntoView: true,
    });
    view.current?.focus();
  };

  const last = answers.at(-1);
  const tools = (
    <>
      <button onClick={() => setDialog('history')}>History</button>
      <button onClick={copy}>{isCopied ? 'Copied' : 'Copy as curl'}</button>
      {action.isBusy ? (
        <button
          className="risky"
          onClick={() =>
            controller.current?.abort(new Error('The request was given up. A write may still have been carried out.'))
          }
        >
          Stop
        </button>
      ) : (
        <button className="primary" onClick={run} title="Ctrl+Enter">
          Send
        </button>
      )}
    </>
  );
  const outcome = (
    <span role="status" className="row">
      {answers.length > 0 && (
        <Badge tone={answers.some(({ status }) => status >= 300) ? 'red' : 'green'}>
          {[...new Set(answers.map(({ status }) => status))].join(', ')}
        </Badge>
      )}
      {last && <span className="muted">{formatMillis(answers.reduce((sum, { millis }) => sum + millis, 0))}</span>}
    </span>
  );
  return (
    <div className="panes">
      <Panel title="Requests" tools={tools}>
        <Failure message={memory.problem} />
        <Editor view={view} initial={memory.draft ?? WELCOME} onChange={(text) => memory.keepDraft(text)} onRun={run} />
      </Panel>
      <Panel title="Response" tools={outcome}>
        <Failure message={action.error} />
        {last ? (
          <Viewer label="Response" text={textOf(answers)} />
        ) : (
          action.error === undefined && (
            <Empty>{action.isBusy ? 'Waiting for the answer…' : 'Send a request to see its answer here.'}</Empty>
          )
        )}
      </Panel>
      {dialog === 'history' && <History memory={memory} onPick={append} onClose={() => setDialog(undefined)} />}
      {typeof dialog === 'object' && (
        <Dialog title="As curl" onClose={() => setDialog(undefined)}>
          {() => (
            <textarea
              aria-label="The command"
              readOnly
              rows={8}
              value={dialog.curl}
              onFocus={({ target }) => target.select()}
            />
          )}
        </Dialog>
      )}
    </div>
  );
}

/** The server indents the answer, so its numbers are shown as it spelt them. */
async function answerTo(request: TypedRequest, signal: AbortSignal): Promise<Answer> {
  const [{ method, path, body }, started] = [wireOf(request), performance.now()];
  const { status, text, warning } = await send(
    method,
    /[?&]pretty\b/.test(path) ? path : withParams(path, 'pretty'),
    body,
    signal,
  );
  return {
    request,
    status,
    millis: performance.now() - started,
    text: (warning === null ? '' : `#! ${warning}\n`) + text,
  };
}

function textOf(answers: readonly Answer[]): string {
  if (answers.length === 1) return answers[0].text;
  return answers
    .map(
      ({ request, status, millis, text }) =>
        `# ${request.method} ${request.path}  ${status}, ${formatMillis(millis)}\n${text.trimEnd()}\n`,
    )
    .join('\n');
}

function History({
  memory,
  onPick,
  onClose,
}: {
  memory: Memory;
  onPick: (text: string) => void;
  onClose: () => void;
}): ReactNode {
  const { sent } = memory;
  return (
    <Dialog title="History" onClose={onClose}>
      {(close) => (
        <div className="stack">
          {sent.length === 0 && <Empty>No request has been sent yet.</Empty>}
          <ul className="history">
            {sent.map(({ text, time, status }) => (
              <li key={text}>
                <button onClick={() => (close(), onPick(text))}>
                  <code>{text.split('\n')[0]}</code>
                  <small>
                    {status} · {formatTime(time)}
                  </small>
                </button>
              </li>
            ))}
          </ul>
          <div className="row end">
            <button onClick={() => (memory.clear(), close())}>Clear</button>
            <button onClick={close}>Close</button>
          </div>
        </div>
      )}
    </Dialog>
  );
}
