/** A named part of a video, in seconds. */
export interface Chapter {
  readonly start: number;
  readonly end: number;
  readonly title: string;
}

/** The chapters of the part of a video from `start` to `end`, on that part's clock. One ends where the next begins. */
export function trimChapters(chapters: readonly Chapter[], start: number, end: number): Chapter[] {
  return chapters
    .toSorted((a, b) => a.start - b.start)
    .map((chapter, i, all) => ({
      title: chapter.title,
      start: Math.max(chapter.start, start) - start,
      end: Math.min(chapter.end, all[i + 1]?.start ?? end, end) - start,
    }))
    .filter((chapter) => chapter.end > chapter.start + 0.001);
}
