/** The sum of `values[from, to)`, with what rounding takes from each addition gathered and added at the end. */
export function carefulSum(values: Float64Array, from: number, to: number): number {
  let sum = 0;
  let lost = 0;
  for (let i = from; i < to; i++) {
    const next = sum + values[i];
    const taken = next - sum;
    lost += sum - (next - taken) + (values[i] - taken);
    sum = next;
  }
  return Number.isFinite(sum) ? sum + lost : sum;
}
