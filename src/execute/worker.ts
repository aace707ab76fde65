import { parentPort } from 'node:worker_threads';
import { type HeadStartMessage, surveyAhead } from './head-start';
import { type Batch, runBatch } from './run-batch';

/** Steps travel as JSON, which is several times quicker than cloning them. */
export type BatchMessage = Omit<Batch, 'entries'> & { readonly entries: string };

let previous: Promise<void> = Promise.resolve();

parentPort?.on('message', (message: BatchMessage | HeadStartMessage) => {
  previous = previous.then(async () => {
    if ('paths' in message) surveyAhead(message);
    else parentPort?.postMessage(await runBatch({ ...message, entries: JSON.parse(message.entries) }));
  });
});
parentPort?.postMessage([]);
