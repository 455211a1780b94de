import { autocompletion, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { useEffect, useRef, type ReactNode, type RefObject } from 'react';
import { complete } from './completion.ts';

const TOKENS: readonly (readonly [RegExp, string])[] = [
  [/^(#|\/\/).*/, 'comment'],
  [/^"([^"\\]|\\.)*"(?=\s*:)/, 'propertyName'],
  [/^"([^"\\]|\\.)*"?/, 'string'],
  [/^(-?\d[\d.eE+-]*|true|false|null)\b/, 'number'],
];

/** `until` is what ends the comment or the text that a line starts in. */
const language = StreamLanguage.define<{ until?: '"""' | '*/' | undefined }>({
  startState: () => ({}),
  token(stream, state) {
    if (!state.until && stream.sol() && stream.match(/^\s*(GET|POST|PUT|DELETE|HEAD|PATCH)\s.*/i)) return 'keyword';
    state.until ??= stream.match('"""') ? '"""' : stream.match('/*') ? '*/' : undefined;
    const { until } = state;
    if (until) {
      if (stream.skipTo(until) && stream.match(until)) state.until = undefined;
      else stream.skipToEnd();
      return until === '*/' ? 'comment' : 'string';
    }
    const [, name] = TOKENS.find(([pattern]) => stream.match(pattern)) ?? [];
    if (name === undefined) stream.next();
    return name ?? null;
  },
  languageData: { commentTokens: { line: '#' } },
});
const colours = HighlightStyle.define(
  (['keyword', 'comment', 'propertyName', 'string', 'number'] as const).map((name) => ({
    tag: tags[name],
    class: `token-${name}`,
  })),
);

function basics(label: string): Extension {
  const nonce = document.querySelector<HTMLLinkElement>('link[rel=stylesheet]')?.nonce ?? '';
  return [
    language,
    syntaxHighlighting(colours),
    EditorView.lineWrapping,
    EditorView.cspNonce.of(nonce),
    EditorView.contentAttributes.of({ 'aria-label': label }),
  ];
}

interface EditorProps {
  view: RefObject<EditorView | null>;
  initial: string;
  onChange: (text: string) => void;
  onRun: () => void;
}

/** Tab is left to the browser, so that the keyboard can leave the editor. */
export function Editor({ view, initial, ...handlers }: EditorProps): ReactNode {
  const [frame, latest] = [useRef<HTMLDivElement>(null), useRef(handlers)];
  latest.current = handlers;
  useEffect(() => {
    const run = (): boolean => (latest.current.onRun(), true);
    const extensions = [
      basics('Requests'),
      [
        lineNumbers(),
        history(),
        bracketMatching(),
        closeBrackets(),
        autocompletion({ override: [complete], icons: false }),
      ],
      keymap.of([
        { key: 'Ctrl-Enter', run },
        { key: 'Meta-Enter', run },
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.updateListener.of(
        ({ docChanged, state }) => docChanged && latest.current.onChange(state.doc.toString()),
      ),
    ];
    const editor = (view.current = new EditorView({ doc: initial, extensions, parent: frame.current as HTMLElement }));
    return () => editor.destroy();
  }, []);
  return <div ref={frame} className="editor" />;
}

/** It draws only the lines in sight, so a long text costs little. */
export function Viewer({ label, text }: { label: string; text: string }): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const viewer = new EditorView({
      doc: text,
      extensions: [basics(label), EditorState.readOnly.of(true), keymap.of(defaultKeymap)],
      parent: frame.current as HTMLElement,
    });
    return () => viewer.destroy();
  }, [text]);
  return <div ref={frame} className="editor" />;
}
