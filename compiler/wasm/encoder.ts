/** As much of WebAssembly's binary format as a module of one function needs. */

/** Bytes, nested so that pieces can be joined without copying. */
export type Code = readonly (number | Code)[];

export const I32 = 0x7f, F64 = 0x7c, V128 = 0x7b;

export interface Signature {
  parameters: number[];
  results: number[];
}

function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [value & 0x7f | 0x80, ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40
    ? [value & 0x7f]
    : [value & 0x7f | 0x80, ...signed(value >> 7)];
}

const simd = (opcode: number): Code => [0xfd, ...unsigned(opcode)];
/** Accesses are aligned to a double. */
const access = (opcode: Code) => (offset: number): Code => [opcode, 3, unsigned(offset)];
const NO_RESULT = 0x40, END = 0x0b;

export const get = (local: number): Code => [0x20, unsigned(local)];
export const set = (local: number): Code => [0x21, unsigned(local)];
export const tee = (local: number): Code => [0x22, unsigned(local)];
const call = (index: number): Code => [0x10, unsigned(index)];
export const select: Code = [0x1b];

export const when = (test: Code, body: Code): Code => [test, 0x04, NO_RESULT, body, END];
export const doWhile = (
  body: Code,
  test: Code,
): Code => [0x03, NO_RESULT, body, test, 0x0d, 0, END];

export const i32 = {
  constant: (value: number): Code => [0x41, signed(value)],
  isZero: [0x45],
  less: [0x48],
  add: [0x6a],
  sub: [0x6b],
  mul: [0x6c],
  and: [0x71],
  load: (offset: number): Code => [0x28, 2, unsigned(offset)],
  truncate: [0xaa],
} as const;

export const f64 = {
  constant(value: number): Code {
    const bytes = new Uint8Array(8);
    new DataView(bytes.buffer).setFloat64(0, value, true);
    return [0x44, ...bytes];
  },
} as const;

export const v128 = {
  load: access(simd(0x00)),
  loadSplat: access(simd(0x0a)),
  store: access(simd(0x0b)),
  /** From two vectors: the first lane of each, or the second. */
  zip: (lane: 0 | 1): Code => [
    simd(0x0d),
    Array.from({ length: 16 }, (_, i) => 8 * lane + (i < 8 ? i : i + 8)),
  ],
  /** The low 32 bits of a lane. */
  lowWord: (lane: 0 | 1): Code => [simd(0x1b), 2 * lane],
  not: simd(0x4d),
  and: simd(0x4e),
  andNot: simd(0x4f),
  or: simd(0x50),
  xor: simd(0x51),
  bitSelect: simd(0x52),
  anyTrue: simd(0x53),
} as const;

export const i64x2 = {
  shiftLeft: simd(0xcb),
  shiftRight: simd(0xcd),
  add: simd(0xce),
  sub: simd(0xd1),
} as const;

export const f64x2 = {
  splat: simd(0x14),
  firstLane: [simd(0x21), 0],
  equal: simd(0x47),
  unequal: simd(0x48),
  less: simd(0x49),
  atMost: simd(0x4b),
  fround: [simd(0x5e), simd(0x5f)],
  ceil: simd(0x74),
  floor: simd(0x75),
  trunc: simd(0x7a),
  abs: simd(0xec),
  neg: simd(0xed),
  sqrt: simd(0xef),
  add: simd(0xf0),
  sub: simd(0xf1),
  mul: simd(0xf2),
  div: simd(0xf3),
  min: simd(0xf4),
  max: simd(0xf5),
  pseudoMin: simd(0xf6),
  pseudoMax: simd(0xf7),
} as const;

type Callable = (...values: number[]) => unknown;

/** A function of 32-bit parameters, on its way to being the one export of a module. */
export class FunctionBuilder {
  private readonly parameters: number;
  private readonly locals: number[] = [];
  private readonly imports = new Map<Callable, Signature & { index: number }>();

  constructor(parameters: number) {
    this.parameters = parameters;
  }

  local(type: number): number {
    return this.parameters + this.locals.push(type) - 1;
  }

  /** The instruction that calls `f`. */
  import(f: Callable, signature: Signature): Code {
    const { imports } = this;
    if (!imports.has(f)) imports.set(f, { ...signature, index: imports.size });
    return call(imports.get(f)!.index);
  }

  instantiate(body: Code, memory: WebAssembly.Memory): Callable {
    const imports = [...this.imports.values()], own = imports.length;
    const signatures = [...imports, { parameters: Array(this.parameters).fill(I32), results: [] }];
    const [TYPES, IMPORTS, FUNCTIONS, EXPORTS, CODE] = [1, 2, 3, 7, 10];
    const [FUNCTION, MEMORY] = [0, 2], MAGIC_AND_VERSION = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
    const bytes = flatten([
      MAGIC_AND_VERSION,
      section(TYPES, signatures.map((type) => [0x60, list(type.parameters), list(type.results)])),
      section(IMPORTS, [
        [name("a"), name("memory"), MEMORY, 0, 0],
        ...imports.map((_, i) => [name("a"), name(`${i}`), FUNCTION, unsigned(i)]),
      ]),
      section(FUNCTIONS, [unsigned(own)]),
      section(EXPORTS, [[name("run"), FUNCTION, unsigned(own)]]),
      section(CODE, [sized([list(this.locals.map((type) => [1, type])), body, END])]),
    ]);
    const module = new WebAssembly.Module(Uint8Array.from(bytes));
    const a = { memory, ...Object.fromEntries([...this.imports.keys()].entries()) };
    return new WebAssembly.Instance(module, { a }).exports.run as Callable;
  }
}

function flatten(code: Code, bytes: number[] = []): number[] {
  for (const part of code) typeof part === "number" ? bytes.push(part) : flatten(part, bytes);
  return bytes;
}

function list(entries: Code): Code {
  return [unsigned(entries.length), entries];
}

function sized(code: Code): Code {
  return list(flatten(code));
}

function name(text: string): Code {
  return list(Array.from(text, (letter) => letter.charCodeAt(0)));
}

function section(id: number, entries: Code): Code {
  return [id, sized(list(entries))];
}
