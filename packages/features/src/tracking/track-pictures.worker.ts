import { serve } from '@rollstitch/core/internal';
import { trackPictures } from './track-pictures.ts';

serve(trackPictures);
