import { serve } from '@rollstitch/core/internal';
import { drawFrame } from './draw.ts';

serve(drawFrame);
