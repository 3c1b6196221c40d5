import { sensorWarp, unproject } from '@rollstitch/camera';
import { createFrames, createRgba } from '@rollstitch/core';
import { dot, normalised } from '@rollstitch/math';
import { from, lastValueFrom } from 'rxjs';
import { readLens } from './read-lens.ts';

const SIZE = { width: 160, height: 90 };
const [FRAME] = createFrames({ name: 'ride.mp4', ...SIZE, frameCount: 1 }, () => createRgba(SIZE));
const MATRIX = [880, 0, 970, 0, 880, 531, 0, 0, 1];
const FISHEYE = [0.05, 0.02, -0.015, 0.003];
const STANDARD = [-0.11, 0.035, 0, 0, -0.004];

const read = (content, frame = FRAME, onWarning = undefined) => {
  const text = typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, '\t');
  return lastValueFrom(from([frame]).pipe(readLens(new File([text], 'lens.file'), { onWarning })));
};
const gyroflow = (more = {}) => ({
  calib_dimension: { w: 1920, h: 1080 },
  fisheye_params: { camera_matrix: [0, 3, 6].map((i) => MATRIX.slice(i, i + 3)), distortion_coeffs: FISHEYE },
  frame_readout_time: null,
  distortion_model: null,
  digital_lens: null,
  asymmetrical: true,
  fps: 29.97,
  ...more,
});
const matrix = (data) => ({ type_id: 'opencv-matrix', rows: 1, cols: data.length, dt: 'd', data });
const opencv = (more = {}) => ({
  ...{ image_width: 1920, image_height: 1080 },
  ...{ camera_matrix: matrix(MATRIX), distortion_coefficients: matrix(STANDARD), ...more },
});
const yaml = (coefficients, more = '') => `%YAML:1.0
---
image_width: 1920
image_height: 1080
${more}
camera_matrix: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 8.8e+02, 0., 970., 0., 880.,
       531., 0., 0., 1. ]
distortion_coefficients: !!opencv-matrix
   data: [ ${coefficients.join(', ')} ]
`;
const xml = (coefficients, more = '') => `<?xml version="1.0"?>
<opencv_storage><image_Width>1920</image_Width><image_Height>1080</image_Height>${more}
<Camera_Matrix type_id="opencv-matrix"><rows>3</rows><data>
  ${MATRIX.join(' ')}</data></Camera_Matrix>
<Distortion_Coefficients type_id="opencv-matrix"><data>${coefficients.join('\n')}</data></Distortion_Coefficients>
</opencv_storage>`;

const throughFisheye = (a) => a + 0.05 * a ** 3 + 0.02 * a ** 5 - 0.015 * a ** 7 + 0.003 * a ** 9;
const throughStandard = (a, t = Math.tan(a)) => t - 0.11 * t ** 3 + 0.035 * t ** 5 - 0.004 * t ** 7;

test.each([
  ['a Gyroflow profile', gyroflow(), throughFisheye],
  ['a Gyroflow project', { calibration_data: gyroflow() }, throughFisheye],
  ['OpenCV in JSON', opencv(), throughStandard],
  ['OpenCV in YAML', yaml(STANDARD), throughStandard],
  ['OpenCV in UTF-16', Buffer.from(`\ufeff${yaml(STANDARD).replaceAll('\n', '\r\n')}`, 'utf16le'), throughStandard],
  ['OpenCV with tabs and old line ends', yaml(STANDARD).replaceAll('\n   ', '\r\t'), throughStandard],
  ['OpenCV in XML', xml(STANDARD), throughStandard],
  ['a fisheye in XML', xml(FISHEYE, '<fisheye_model>1</fisheye_model>'), throughFisheye],
  ['a fisheye from ROS', yaml(FISHEYE, 'distortion_model: equidistant'), throughFisheye],
])('%s gives a lens that sees along the calibrated rays', async (_, content, landing) => {
  const { lens } = await read(content);
  expect(lens.source).toBe('given');
  for (const angle of [0.05, 0.3, 0.6, 0.85]) {
    const [x, y] = [970 + 880 * 0.9 * landing(angle), 531 - 880 * Math.sqrt(0.19) * landing(angle)];
    const seen = normalised(
      unproject(lens, sensorWarp(FRAME).forward({ x: (x + 0.5) / 12 - 0.5, y: (y + 0.5) / 12 - 0.5 })),
    );
    const ray = [0.9 * Math.sin(angle), -Math.sqrt(0.19) * Math.sin(angle), Math.cos(angle)];
    expect(880 * Math.acos(Math.min(1, dot(seen, ray)))).toBeLessThan(0.5);
  }
});

test.each([
  [{}, undefined, undefined],
  [{ frame_readout_time: 0 }, undefined, undefined],
  [{ frame_readout_time: 15 }, 0.015, 'down'],
  [{ frame_readout_time: -15 }, 0.015, 'up'],
  [{ frame_readout_time: 15, frame_readout_direction: 'RightToLeft' }, 0.015, 'left'],
  [{ global_shutter: true }, 0, 'down'],
  [{ fps: 60, frame_readout_time: 8, compatible_settings: [{ fps: 30, frame_readout_time: 16 }] }, 0.016, 'down'],
])('a profile with %j has the readout %s %s', async (fields, seconds, direction) => {
  const { readoutSeconds, readoutDirection } = await read(gyroflow(fields));
  expect([readoutSeconds, readoutDirection]).toEqual([seconds, direction]);
});

test('a calibration of upright pictures fits a clip that is stored on its side', async () => {
  const { lens } = await read(opencv(), {
    ...FRAME,
    width: 90,
    height: 160,
    orientation: 6,
    load: async () => createRgba(SIZE),
  });
  expect(lens.centre).toEqual({ x: expect.closeTo(-8.5 / 960, 9), y: expect.closeTo(-10.5 / 960, 9) });
});

test('four coefficients of no named model are a fisheye, and it says so', async () => {
  const warnings = [];
  const { lens } = await read(yaml(FISHEYE), FRAME, (message) => warnings.push(message));
  expect(lens).toEqual((await read(gyroflow())).lens);
  expect(warnings).toEqual([expect.stringContaining('taken for a fisheye')]);
});

test.each([
  ['', 'no camera_matrix'],
  [JSON.stringify(opencv()).slice(0, 150), 'cut off'],
  [xml(STANDARD).slice(0, 300), 'cut off'],
  [yaml(STANDARD, 'a: b: c'), 'in line 5'],
  [opencv({ camera_matrix: [880, 0, 0, 0, 880, 0, 970, 531, 1] }), 'not the nine numbers'],
  [xml(['-0,11', 0, 0, 0, 0]), 'distortion_coefficients'],
  [opencv({ distortion_coefficients: undefined }), 'distortion_coefficients'],
  [opencv({ image_height: 1440 }), 'another shape'],
  [opencv({ image_width: undefined, image_height: undefined }), 'image_width'],
  [opencv({ camera_matrix: [0.9, 0, 970, 0, 0.9, 531, 0, 0, 1] }), 'no real lens'],
  [gyroflow({ distortion_model: 'ptlens' }), '"ptlens"'],
  [gyroflow({ digital_lens: 'gopro_superview' }), 'SuperView'],
])('refuses bad file %# by name', async (content, reason) => {
  await expect(read(content)).rejects.toThrow(new RegExp(`^Cannot use lens.file: .*${reason}`));
});
