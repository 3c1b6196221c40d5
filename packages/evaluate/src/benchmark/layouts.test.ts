import { expect, test } from '@jest/globals';
import { findBenchmark } from './layouts.ts';

const filesOf = (folder: string, numbers: string[], names: (number: string) => string[]) =>
  numbers.flatMap(names).map((name) => `${folder}/${name}`);
const carla = (n: string) => [`${n}_rs.png`, `${n}_gs_m.png`, `${n}_gs_f.png`, `${n}_mask.png`, `${n}_rs.depth`];
const fastec = (n: string) => [`${n}_rolling.png`, `${n}_global_middle.png`, `${n}_global_first.png`];
const bsrsc = (n: string) => [`RS/${n}.png`, `GS/${n}.png`];

test('Carla-RS scores all but the first frame of each sequence, with masks', () => {
  const files = ['test/seq_10', 'test/seq_2'].flatMap((folder) => filesOf(folder, ['0001', '0000'], carla));
  const { name, sequences } = findBenchmark(files, 'first')!;
  expect([name, ...sequences.map((sequence) => sequence.name)]).toEqual(['Carla-RS', 'test/seq_2', 'test/seq_10']);
  expect(sequences[0].frames).toEqual([
    { image: 'test/seq_2/0000_rs.png' },
    { image: 'test/seq_2/0001_rs.png', truth: 'test/seq_2/0001_gs_f.png', mask: 'test/seq_2/0001_mask.png' },
  ]);
});

test('Fastec-RS does the same without masks, and BS-RSC leaves out the last frame too', () => {
  const truthsOf = (files: string[]) => findBenchmark(files)!.sequences[0].frames.map(({ truth }) => truth);
  expect(truthsOf(filesOf('a$1', ['000', '001'], fastec))).toEqual([undefined, 'a$1/001_global_middle.png']);
  expect(truthsOf(filesOf('v', ['8', '9', '10'], bsrsc))).toEqual([undefined, 'v/GS/9.png', undefined]);
});

test('images without their truth are no benchmark', () => {
  expect(findBenchmark(['a/0000_rs.png', 'a/0001_rs.png', 'b/RS/0.png', 'b/RS/1.png'])).toBeUndefined();
});

test('two benchmarks at once, and a truth that the benchmark lacks, are refused', () => {
  const frames = ['0', '1', '2'];
  expect(() => findBenchmark([...filesOf('a', frames, carla), ...filesOf('b', frames, bsrsc)])).toThrow(/both Carla/);
  expect(() => findBenchmark(filesOf('b', frames, bsrsc), 'first')).toThrow(/first scanline.*reference/);
});
