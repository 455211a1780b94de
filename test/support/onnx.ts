// Writes small ONNX files, in as much of Protocol Buffers as they need.

const TYPES = { float: 1, int64: 7 };

function varint(value: number) {
  const bytes = [];
  for (; value > 127; value = Math.floor(value / 128)) bytes.push((value % 128) | 128);
  return Buffer.from([...bytes, value]);
}

/** Fields by their numbers. A list is a repeated field. */
function message(fields: Record<number, unknown>): Buffer {
  const encode = (number: number, value): Buffer[] => {
    if (Array.isArray(value)) return value.flatMap((each) => encode(number, each));
    if (typeof value === 'number') return [varint(8 * number), varint(value)];
    const bytes = Buffer.from(value);
    return [varint(8 * number + 2), varint(bytes.length), bytes];
  };
  return Buffer.concat(Object.entries(fields).flatMap(([number, value]) => encode(Number(number), value)));
}

/** An input or an output. A name in its shape stands for any length. */
export function port(name: string, type: keyof typeof TYPES, shape: (string | number)[]) {
  const dims = shape.map((length) => message({ [typeof length === 'number' ? 1 : 2]: length }));
  return message({ 1: name, 2: message({ 1: message({ 1: TYPES[type], 2: message({ 1: dims }) }) }) });
}

export function weights(name: string, rows: number[][]) {
  const data = Buffer.from(Float32Array.from(rows.flat()).buffer);
  return message({ 1: [rows.length, rows[0].length], 2: TYPES.float, 8: name, 9: data });
}

export function node(operator: string, inputs: string[], output: string) {
  return message({ 1: inputs, 2: output, 4: operator });
}

export function network({ nodes, inputs, output, initializers = [] }) {
  const graph = message({ 1: nodes, 2: 'test', 5: initializers, 11: inputs, 12: output });
  return message({ 1: 8, 7: graph, 8: message({ 2: 13 }) });
}
