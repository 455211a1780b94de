import { printable } from './printable.ts';

const GAP = '  ';
const NARROWEST = 8;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/u;
const LONGEST_CELL = 1000;

/** Columns under their names. The widest are cut until the table fits. */
export function renderTable(names: readonly string[], rows: readonly (readonly string[])[], width: number): string {
  const lines = [names, ...rows].map((cells) =>
    cells.map((cell) => [...printable(cell.slice(0, LONGEST_CELL).replace(/\s+/g, ' '))]),
  );
  const widths = names.map((_, i) => Math.max(...lines.map((cells) => widthOf(cells[i]))));
  const total = (): number => widths.reduce((sum, each) => sum + each + GAP.length, -GAP.length);
  for (let widest; total() > width && (widest = Math.max(...widths)) > NARROWEST;) widths[widths.lastIndexOf(widest)]--;
  return lines
    .map((cells) =>
      cells
        .map((cell, i) => fit(cell, widths[i]))
        .join(GAP)
        .trimEnd(),
    )
    .join('\n');
}

function widthOf(characters: readonly string[]): number {
  return characters.reduce((sum, character) => sum + (/\p{M}/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1), 0);
}

function fit(characters: readonly string[], width: number): string {
  let shown = characters;
  for (let length = width - 1; widthOf(shown) > width; length--) shown = [...characters.slice(0, length), '…'];
  return shown.join('') + ' '.repeat(width - widthOf(shown));
}
