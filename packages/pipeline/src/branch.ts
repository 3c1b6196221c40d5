import { createCollectingStage } from '@rollstitch/core';
import { connect, filter, from, merge, mergeAll, type OperatorFunction } from 'rxjs';

/**
 * A stage for input of two kinds. Values that `streams` accepts go through `stream` as they come. The others are
 * gathered first, and then go through the stage that `choose` picks for them.
 */
export function branch<In, Out>(
  streams: (value: In) => boolean,
  stream: OperatorFunction<In, Out>,
  choose: (
    values: readonly In[],
    signal: AbortSignal,
  ) => OperatorFunction<In, Out> | Promise<OperatorFunction<In, Out>>,
): OperatorFunction<In, Out> {
  return connect((input) =>
    merge(
      input.pipe(filter(streams), stream),
      input.pipe(
        filter((value) => !streams(value)),
        createCollectingStage(async (values: readonly In[], signal) => from(values).pipe(await choose(values, signal))),
        mergeAll(),
      ),
    ),
  );
}
