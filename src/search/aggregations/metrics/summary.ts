import { carefulSum } from '../../../codec/careful-sum.ts';
import { WINDOW_SHIFT } from '../../../segment/format.ts';
import type { NumberStream } from '../../../segment/number-stream.ts';
import type { Arena } from '../../../store/arena.ts';

/** The figures that can be had of some neighbouring values without visiting each in JavaScript. */
export type SummaryFigure = 'count' | 'min' | 'max' | 'sum';

/** Sums values up a block at a time: a whole block by its record, and a part of one by kernels. */
export class Summary {
  count = 0;
  min = 0;
  max = 0;
  sum = 0;
  private decodedBlock = -1;
  private readonly wants: Readonly<Record<SummaryFigure, boolean>>;

  /** If `sumsExactly`, the order of adding cannot matter. */
  constructor(
    wanted: readonly SummaryFigure[],
    private readonly sumsExactly: boolean,
    private readonly usesSums: boolean,
    private readonly arena: Arena,
  ) {
    this.wants = { count: true, min: wanted.includes('min'), max: wanted.includes('max'), sum: wanted.includes('sum') };
  }

  /** Must follow anything else that may have used the arena's decoded block. */
  forgetBlock(): void {
    this.decodedBlock = -1;
  }

  ofRepeated(value: number, count: number): void {
    this.count = count;
    this.min = this.max = value;
    this.sum = value * count;
  }

  /** Takes `values[from, to)`, which lie in one block. */
  ofValues(values: NumberStream, from: number, to: number): void {
    const { wants } = this;
    const block = from >> WINDOW_SHIFT;
    const count = (this.count = to - from);
    const isWhole = count === values.blockLength(block);
    if (wants.min) this.min = isWhole ? values.blockMin(block) : NaN;
    if (wants.max) this.max = isWhole ? values.blockMax(block) : NaN;
    if (wants.sum) this.sum = (isWhole && this.usesSums ? values.blockSum(block) : undefined) ?? NaN;
    // A block's extremes do not tell 0 from -0.
    const isDoubtful = !values.integral && ((wants.min && this.min === 0) || (wants.max && this.max === 0));
    if (isDoubtful || Number.isNaN(this.min + this.max + this.sum))
      this.decodeAndSum(values, block, from - (block << WINDOW_SHIFT));
  }

  private decodeAndSum(values: NumberStream, block: number, offset: number): void {
    const { wants, count } = this;
    const { kernels, doubles, doublesAddress } = this.arena;
    if (block !== this.decodedBlock) values.decode(block);
    this.decodedBlock = block;
    const address = doublesAddress + 8 * offset;
    if (wants.min) this.min = kernels.leastDouble(address, count, 1);
    if (wants.max) this.max = -kernels.leastDouble(address, count, -1);
    if (wants.sum)
      this.sum = this.sumsExactly ? kernels.sumDoubles(address, count) : carefulSum(doubles, offset, offset + count);
  }
}
