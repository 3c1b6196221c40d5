import { RollstitchError, type ReferenceScanline } from '@rollstitch/core';

/** The files of one sequence of a benchmark. */
export interface SequenceFiles {
  /** Its folder. */
  readonly name: string;
  /** The rolling-shutter images, in order. Those that the benchmark scores have a truth, and may have a mask. */
  readonly frames: readonly { readonly image: string; readonly truth?: string; readonly mask?: string }[];
}

/** A set of sequences with global-shutter truth. */
export interface Benchmark {
  readonly name: string;
  /** That of its camera, as its authors give it. */
  readonly readoutRatio: number;
  /** The scanline whose moment the truth shows. */
  readonly reference: ReferenceScanline;
  readonly sequences: readonly SequenceFiles[];
}

interface Layout extends Pick<Benchmark, 'name' | 'readoutRatio'> {
  /** Matches a rolling-shutter image. The groups are the sequence's folder, the frame's number and the extension. */
  readonly image: RegExp;
  /** The other files, as replacements of that match. */
  readonly truth: Partial<Record<ReferenceScanline, string>>;
  readonly mask?: string;
  /** How many frames at the start and at the end of a sequence the authors' code does not score. */
  readonly unscored: readonly [first: number, last: number];
}

const LAYOUTS: readonly Layout[] = [
  {
    name: 'Carla-RS',
    readoutRatio: 1,
    image: /^(.*[/\\]|)(\d+)_rs(\.(?:png|jpg))$/,
    truth: { middle: '$1$2_gs_m$3', first: '$1$2_gs_f$3' },
    mask: '$1$2_mask$3',
    unscored: [1, 0],
  },
  {
    name: 'Fastec-RS',
    readoutRatio: 1,
    image: /^(.*[/\\]|)(\d+)_rolling(\.(?:png|jpg))$/,
    truth: { middle: '$1$2_global_middle$3', first: '$1$2_global_first$3' },
    unscored: [1, 0],
  },
  {
    name: 'BS-RSC',
    readoutRatio: 0.45,
    image: /^(.*[/\\]|)RS([/\\]\d+)(\.(?:png|jpg))$/,
    truth: { middle: '$1GS$2$3' },
    unscored: [1, 1],
  },
];

/**
 * The benchmark that some files make up, if they are laid out as Carla-RS, Fastec-RS or BS-RSC and have its truth.
 *
 * @example
 * findBenchmark(['seq_0/0000_rs.png', 'seq_0/0000_gs_m.png', 'seq_0/0001_rs.png', 'seq_0/0001_gs_m.png']);
 */
export function findBenchmark(
  paths: readonly string[],
  reference: ReferenceScanline = 'middle',
): Benchmark | undefined {
  const known = new Set(paths);
  const beside = (image: string, layout: Layout, replacement?: string): string | undefined =>
    [replacement && image.replace(layout.image, replacement)].find((path) => path && known.has(path));
  const imagesOf = (layout: Layout): string[] => paths.filter((path) => layout.image.test(path));
  const found = LAYOUTS.filter((layout) =>
    imagesOf(layout).some((image) => Object.values(layout.truth).some((truth) => beside(image, layout, truth))),
  );
  if (found.length === 0) return undefined;
  if (found.length > 1) {
    const names = found.map(({ name }) => name).join(' and ');
    throw new RollstitchError('unreadable-input', `The folder holds both ${names}. Give the folder of one.`);
  }

  const [layout] = found;
  const folders = new Map<string, string[]>();
  for (const image of imagesOf(layout).sort(new Intl.Collator('en', { numeric: true }).compare)) {
    const folder = image.replace(layout.image, '$1').slice(0, -1) || '.';
    folders.set(folder, [...(folders.get(folder) ?? []), image]);
  }
  const [first, last] = layout.unscored;
  const sequences = [...folders].map(([name, images]) => ({
    name,
    frames: images.map((image, i) =>
      i < first || i >= images.length - last
        ? { image }
        : { image, truth: beside(image, layout, layout.truth[reference]), mask: beside(image, layout, layout.mask) },
    ),
  }));
  const scored = sequences.filter(({ frames }) => frames.some(({ truth }) => truth !== undefined));
  if (scored.length === 0) {
    throw new RollstitchError(
      'too-few-frames',
      `No frame that ${layout.name} scores has a truth at the ${reference} scanline in ${sequences[0].name}. ` +
        'Give whole sequences, or another `reference`.',
    );
  }
  return { name: layout.name, readoutRatio: layout.readoutRatio, reference, sequences: scored };
}
