import { checkOptions, type WorkerOptions } from '../coordinator/options.ts';
import { InputError } from '../model/errors.ts';

/** Runs the tasks of a queue on this machine's threads, and resolves when `signal` aborts. */
export async function worker(options: WorkerOptions): Promise<void> {
  checkOptions(options, [
    'queue',
    'workers',
    'leaseSeconds',
    'allowSolvers',
    'signal',
    'onWarning',
    'onReady',
  ]);
  if (options.queue === undefined)
    throw new InputError('usage', 'a worker needs a queue, such as redis://localhost');
  await (await import('../coordinator/queue/consume.ts')).consume(options);
}
