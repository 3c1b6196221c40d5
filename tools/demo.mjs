// Films a shaky clip and a quick sweep in the simulator, then rectifies and stitches them with the built command.
import { join } from 'node:path';
import { ROLLSTITCH, ROOT, run } from './shell.mjs';

const STEPS = [
  'simulate -o demo/shaky/ --motion shake --shake 5 --readout 0.9 --size 800x450 --frames 60',
  'rectify demo/shaky/clip.mp4 -o demo/shaky/rectified.mp4',
  'simulate -o demo/sweep/ --motion sweep --turn 100 --readout 0.9 --size 960x540 --frames 15',
  'stitch demo/sweep/clip.mp4 -o demo/sweep/uncorrected.jpg --no-rectify',
  'stitch demo/sweep/clip.mp4 -o demo/sweep/panorama.jpg',
];

for (const step of STEPS) {
  console.log(`\n$ rollstitch ${step}`);
  run([...ROLLSTITCH, ...step.split(' '), '--force'], { cwd: ROOT, stdio: 'inherit' });
}

console.log(`
The results are in ${join(ROOT, 'demo')}:

            before                  after
  video     shaky/clip.mp4          shaky/rectified.mp4
  panorama  sweep/uncorrected.jpg   sweep/panorama.jpg

To try your own footage in the browser: npm start`);
