import { illegalArgument } from '../../../../common/errors.ts';
import { Members } from '../../../../request/members.ts';
import { compileScript } from '../../../../script/compile.ts';
import { parseScript, type ScriptSpec, type StoredScripts } from '../../../../script/script-spec.ts';
import type { Double, Value } from '../../../../script/values.ts';

/** How many documents have a term, and how many there are, among the matches and in the background. */
export interface Frequencies {
  readonly subsetFreq: number;
  readonly subsetSize: number;
  readonly supersetFreq: number;
  readonly supersetSize: number;
}

export interface Heuristic {
  readonly name: keyof typeof HEURISTICS;
  readonly includesNegatives?: boolean;
  readonly isSuperset?: boolean;
  readonly script?: ScriptSpec;
}

export type Scorer = (frequencies: Frequencies) => number;

/** Documents by whether they have the term (`n1x`) and whether they are among the matches (`nx1`). */
type Contingency = Readonly<Record<'n00' | 'n01' | 'n10' | 'n11', number>>;

interface HeuristicType {
  readonly options: readonly string[];
  scorer(heuristic: Heuristic, stored: StoredScripts): Scorer;
}

const HEURISTICS = {
  jlh: { options: [], scorer: () => jlh },
  percentage: { options: [], scorer: () => percentage },
  mutual_information: { options: ['include_negatives', 'background_is_superset'], scorer: onTable(mutualInformation) },
  chi_square: { options: ['include_negatives', 'background_is_superset'], scorer: onTable(chiSquare) },
  gnd: { options: ['background_is_superset'], scorer: onTable(normalizedDistance) },
  script_heuristic: { options: ['script'], scorer: scripted },
} satisfies Record<string, HeuristicType>;

/** Of several, OpenSearch takes the last. */
export function readHeuristic(outer: Members): Heuristic {
  const names = outer.remaining().filter((name): name is Heuristic['name'] => Object.hasOwn(HEURISTICS, name));
  const heuristics = names.map((name): Heuristic => {
    const members = new Members(outer.object(name) ?? {}, name, 'x_content_parse_exception');
    const { options }: HeuristicType = HEURISTICS[name];
    return outer.within(name, () => {
      const flag = (option: string, usual: boolean): boolean | undefined =>
        options.includes(option) ? (members.boolean(option) ?? usual) : undefined;
      const [includesNegatives, isSuperset] = [flag('include_negatives', false), flag('background_is_superset', true)];
      const script = options.includes('script') ? members.any('script') : null;
      members.finish();
      if (script === undefined) throw illegalArgument('Required [script]');
      return {
        name,
        includesNegatives,
        isSuperset,
        script: name === 'script_heuristic' ? parseScript(script) : undefined,
      };
    });
  });
  return heuristics.at(-1) ?? { name: 'jlh' };
}

export function scorerOf(heuristic: Heuristic, stored: StoredScripts): Scorer {
  const type: HeuristicType = HEURISTICS[heuristic.name];
  return type.scorer(heuristic, stored);
}

/** The absolute rise in a term's share, times the relative one. */
function jlh({ subsetFreq, subsetSize, supersetFreq, supersetSize }: Frequencies): number {
  if (subsetSize === 0 || supersetSize === 0) return 0;
  const [share, usualShare] = [subsetFreq / subsetSize, (supersetFreq || 1) / supersetSize];
  return share > usualShare ? (share - usualShare) * (share / usualShare) : 0;
}

function percentage({ subsetFreq, supersetFreq }: Frequencies): number {
  return supersetFreq === 0 ? 0 : subsetFreq / supersetFreq;
}

function onTable(score: (table: Contingency) => number): (heuristic: Heuristic) => Scorer {
  return ({ isSuperset, includesNegatives }) =>
    ({ subsetFreq: n11, subsetSize, supersetFreq, supersetSize }) => {
      const n01 = subsetSize - n11;
      const n10 = supersetFreq - (isSuperset ? n11 : 0);
      const n00 = supersetSize - supersetFreq - (isSuperset ? n01 : 0);
      if (n10 < 0 || n00 < 0) {
        throw illegalArgument(
          'The background lacks some of the matching documents. With a background filter that does not include ' +
            'them, set "background_is_superset": false',
        );
      }
      const isRarer = n11 / subsetSize < n10 / (n10 + n00);
      return isRarer && includesNegatives === false ? -Infinity : score({ n00, n01, n10, n11 });
    };
}

function mutualInformation({ n00, n01, n10, n11 }: Contingency): number {
  const total = n00 + n01 + n10 + n11;
  const part = (cell: number, row: number, column: number): number =>
    cell === 0 ? 0 : (cell / total) * Math.log((total * cell) / (row * column));
  const sum =
    part(n00, n00 + n01, n00 + n10) +
    part(n01, n00 + n01, n01 + n11) +
    part(n10, n10 + n11, n00 + n10) +
    part(n11, n10 + n11, n01 + n11);
  return sum / Math.LN2;
}

function chiSquare({ n00, n01, n10, n11 }: Contingency): number {
  const margins = (n01 + n11) * (n10 + n11) * (n00 + n01) * (n00 + n10);
  return ((n00 + n01 + n10 + n11) * (n11 * n00 - n01 * n10) ** 2) / margins;
}

/** Cilibrasi and Vitanyi's normalized Google distance, turned so that nearer is higher. */
function normalizedDistance({ n00, n01, n10, n11 }: Contingency): number {
  if (n11 === 0) return 0;
  if (n01 === 0 && n10 === 0) return 1;
  const [rarer, commoner] = [Math.log(n11 + Math.min(n01, n10)), Math.log(n11 + Math.max(n01, n10))];
  return Math.exp(-(commoner - Math.log(n11)) / (Math.log(n00 + n01 + n10 + n11) - rarer));
}

const SCRIPT_PARAMS = new Map<Value, keyof Frequencies>([
  ['_subset_freq', 'subsetFreq'],
  ['_subset_size', 'subsetSize'],
  ['_superset_freq', 'supersetFreq'],
  ['_superset_size', 'supersetSize'],
]);

function scripted({ script: spec }: Heuristic, stored: StoredScripts): Scorer {
  let current: Frequencies;
  const script = compileScript(spec as ScriptSpec, 'script_heuristic', stored, (name) => {
    const figure = SCRIPT_PARAMS.get(name);
    return figure && BigInt(current[figure]);
  });
  return (frequencies) => {
    current = frequencies;
    return (script.run() as Double).value;
  };
}
