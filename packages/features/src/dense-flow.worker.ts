import type { FlowEstimator } from '@rollstitch/core';
import { serve } from '@rollstitch/core/internal';
import { denseFlow } from './dense-flow.ts';

serve((input: Parameters<FlowEstimator>) => denseFlow(...input));
