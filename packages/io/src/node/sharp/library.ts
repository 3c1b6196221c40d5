import { threadCount } from '@rollstitch/core/internal';
import sharp from 'sharp';

// The cache would keep decoded photos in memory and their files open, and answer for a file that has since changed.
sharp.cache(false);
if (threadCount() < sharp.concurrency()) sharp.concurrency(threadCount());

export { sharp };
