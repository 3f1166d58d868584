// What crosses a queue. It is JSON that holds models and settings, never code or a path to open, and
// each side checks all that it receives.

import { z } from 'zod';
import { type Chunk, load, type Task } from '../../../workers/chunk.ts';
import { jobLabel } from '../../../workers/jobs.ts';
import { recipeSchema } from '../../generators/recipe.ts';
import type { Instance } from '../../inputs/instance.ts';
import { METHOD_NAMES } from '../../methods/registry.ts';
import type { Problem } from '../../model/problem.ts';
import { resolveSettings, type SettingsInput } from '../../model/settings.ts';
import { validateProblem } from '../../model/validate.ts';
import { rowsOf } from '../../results/block.ts';
import { TABLE_NAMES } from '../../results/columns.ts';
import { decodeFrame, isIntact, UNIT_COLUMNS } from '../../results/frame.ts';

/** Typed arrays travel as base64, which keeps every bit and the infinities. */
function typedArray<T>(Type: { new (buffer: ArrayBuffer): T; BYTES_PER_ELEMENT: number }): z.ZodType<T> {
  return z
    .string()
    .transform((text) => new Uint8Array(Buffer.from(text, 'base64')))
    .refine((bytes) => bytes.length % Type.BYTES_PER_ELEMENT === 0, 'not a whole number of entries')
    .transform((bytes) => new Type(bytes.buffer));
}

const reals = typedArray(Float64Array);
const indices = typedArray(Int32Array);
const bytes = typedArray(Uint8Array);
const names = z.array(z.string());
const index = z.int32().nonnegative();

function isPartition({ starts, columns }: { starts: Int32Array; columns: Int32Array }): boolean {
  return (
    starts[0] === 0 &&
    starts.at(-1) === columns.length &&
    starts.every((start, k) => k === 0 || start >= starts[k - 1])
  );
}

const matrix = z
  .object({ starts: indices, columns: indices, values: reals })
  .refine(isPartition, 'not a sparse matrix');

const program = z.object({
  cost: reals,
  offset: z.number(),
  hessian: matrix.nullable(),
  lower: reals,
  upper: reals,
  integer: bytes,
  rows: matrix,
  rowLower: reals,
  rowUpper: reals,
});

const problem: z.ZodType<Problem> = program.extend({
  name: z.string(),
  sense: z.enum(['min', 'max']),
  columnNames: names,
  rowNames: names,
  pairs: z.object({
    names,
    column: indices,
    lower: reals,
    upper: reals,
    expression: matrix,
    constant: reals,
  }),
  sets: z.object({ names, starts: indices, columns: indices }).refine(isPartition, 'not a list of sets'),
  follower: z
    .object({
      columns: indices,
      program,
      gap: z.object({ constant: z.number(), cost: reals, factors: indices, parameters: matrix }),
      game: z.object({ names, columnOwners: indices, rowOwners: indices, gradients: matrix }).optional(),
    })
    .nullable(),
  nonlinear: z
    .object({
      graph: z.object({ operator: bytes, parameter: reals, operands: matrix }),
      objective: z.int32(),
      rows: indices,
      pairs: indices,
    })
    .optional(),
  start: reals.optional(),
  helpers: indices.optional(),
});

const settings = z.looseObject({}).transform((given) => resolveSettings(given as SettingsInput));

const request = z.strictObject({
  batch: z.uuid(),
  version: z.string(),
  jobs: z.array(
    z.discriminatedUnion('name', [
      z.strictObject({
        name: z.enum(METHOD_NAMES),
        settings,
        solutions: z.boolean(),
        frontiers: z.boolean(),
        variant: z.string().min(1).optional(),
        solver: z.strictObject({ program: z.string(), version: z.null() }).optional(),
      }),
      z.strictObject({
        name: z.literal('sweep'),
        settings,
        Ls: reals.refine((Ls) => Ls.every((L) => L >= 0 && L < Infinity)),
      }),
    ]),
  ),
  instances: z.array(
    z.strictObject({
      name: z.string().min(1),
      family: z.string().nullable(),
      parameters: z.string().nullable(),
      position: index,
      source: z.discriminatedUnion('kind', [
        z.strictObject({ kind: z.literal('recipe'), recipe: recipeSchema }),
        z.strictObject({
          kind: z.literal('problem'),
          problem: problem.transform((given) => validateProblem(given)),
        }),
        z.strictObject({ kind: z.literal('broken'), message: z.string() }),
      ]),
    }),
  ),
  tasks: z.array(z.strictObject({ instance: index, rank: index, key: z.int().nonnegative() })).min(1),
});

const reply = z.strictObject({ frames: z.array(bytes), seconds: z.number().nonnegative().nullable() });

export interface Request {
  readonly batch: string;
  readonly chunk: Chunk;
}

export interface Reply {
  readonly frames: readonly Uint8Array[];
  readonly seconds: number;
}

/** Files are read here, since the workers share no disk with the coordinator. */
export function encodeRequest(
  { batch, chunk }: Request,
  version: string,
  warn?: (message: string) => void,
): string {
  const places = new Map<Instance, number>();
  for (const { instance } of chunk.tasks) places.set(instance, places.get(instance) ?? places.size);
  const tasks = chunk.tasks.map((task) => ({ ...task, instance: places.get(task.instance) }));
  return encode({
    batch,
    version,
    jobs: chunk.jobs,
    instances: [...places.keys()].map((instance) => withoutPath(instance, warn)),
    tasks,
  });
}

/** Throws unless the text is a valid request from the same version of the product. */
export function decodeRequest(text: unknown, version: string): Request {
  const data = JSON.parse(z.string().parse(text));
  if (data?.version !== version)
    throw new Error(`the worker runs mpec-sweep ${version}, and the batch another version`);
  const { batch, jobs, instances, tasks } = checked(request, data);
  if (tasks.some((task) => task.instance >= instances.length || task.rank >= jobs.length)) {
    throw new Error('a task names an instance or a job that is not there');
  }
  return {
    batch,
    chunk: { jobs, tasks: tasks.map((task) => ({ ...task, instance: instances[task.instance] })) },
  };
}

export function encodeReply(answer: Reply): string {
  return encode(answer);
}

/** Throws unless the frames are intact, and answer some tasks of the chunk, each once. */
export function decodeReply(text: string, { jobs, tasks }: Chunk): Reply & { readonly left: Task[] } {
  const { frames, seconds } = checked(reply, JSON.parse(text));
  const label = (...parts: (string | number)[]): string => JSON.stringify(parts);
  const open = new Map(
    tasks.map((task) => [
      label(task.instance.name, task.instance.position, jobLabel(jobs[task.rank]), task.rank, task.key),
      task,
    ]),
  );
  for (const frame of frames) {
    if (!isIntact(frame)) throw new Error('a frame is damaged');
    const blocks = decodeFrame(frame);
    const units = rowsOf(blocks.units, UNIT_COLUMNS);
    const fits = TABLE_NAMES.every(
      (name) => units.reduce((total, unit) => total + unit[name], 0) === blocks[name].length,
    );
    if (
      !fits ||
      !units.every(({ instance, position, job, rank, key }) =>
        open.delete(label(instance, position, job, rank, key)),
      )
    ) {
      throw new Error('a frame holds rows that were not asked for');
    }
  }
  if (open.size === tasks.length) throw new Error('the reply holds no rows');
  return { frames, seconds: seconds ?? Infinity, left: [...open.values()] };
}

function withoutPath(instance: Instance, warn?: (message: string) => void): Instance {
  if (instance.source.kind !== 'file') return instance;
  const { problem, fault } = load(instance, warn);
  return { ...instance, source: problem ? { kind: 'problem', problem } : { kind: 'broken', message: fault } };
}

function encode(value: unknown): string {
  return JSON.stringify(value, (_, part) =>
    ArrayBuffer.isView(part)
      ? Buffer.from(part.buffer, part.byteOffset, part.byteLength).toString('base64')
      : part,
  );
}

function checked<T>(schema: z.ZodType<T>, data: unknown): T {
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new Error(`${path.join('.')}: ${message}`);
}
