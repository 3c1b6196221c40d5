import type { Point, ReadoutDirection, Size } from '@rollstitch/core';
import { readText, refusal, type UserFile } from './text.ts';

/** A camera as OpenCV models it, in the pixels of the pictures that it was calibrated on. */
export interface Calibration {
  readonly size?: Size;
  readonly focal: Point;
  /** Absent where the file means the middle of the picture. */
  readonly centre?: Point;
  readonly model: 'standard' | 'fisheye';
  /** Whether only the number of coefficients speaks for the model. */
  readonly isModelGuessed: boolean;
  /** In OpenCV's order. */
  readonly coefficients: readonly number[];
  readonly readoutDirection?: ReadoutDirection;
  /** The readout time, in milliseconds, of the recording mode with this size and frame rate. */
  readonly readoutMs: (size: Size, rate: number) => number | undefined;
}

/** A mapping whose keys are in lower case and without separators, since tools agree on neither. */
type Fields = Readonly<Record<string, unknown>>;

/** What OpenCV's samples, ROS and Gyroflow call the two models. */
const MODELS = new Map<string, Calibration['model']>([
  ...['opencvstandard', 'standard', 'plumbbob', 'rationalpolynomial', 'radtan', 'pinhole'].map(
    (name) => [name, 'standard'] as const,
  ),
  ...['opencvfisheye', 'fisheye', 'equidistant', 'kannalabrandt'].map((name) => [name, 'fisheye'] as const),
]);
const COEFFICIENT_COUNTS = { standard: [4, 5, 8, 12, 14], fisheye: [4] };
/** In the order of Gyroflow's numbers for them. */
const DIRECTIONS = [
  ['toptobottom', 'down'],
  ['bottomtotop', 'up'],
  ['lefttoright', 'right'],
  ['righttoleft', 'left'],
] as const;
const EXPECTED = 'Give a Gyroflow lens profile or an OpenCV calibration';

/** Reads a Gyroflow lens profile or project, or what OpenCV's `FileStorage`, ROS or a script wrote of a calibration. */
export async function readCalibration(file: UserFile): Promise<Calibration> {
  const text = await readText(file);
  const root = fieldsOf(
    await parse(text).catch((error: unknown) => {
      // The parsers of YAML and of XML give the place in these two ways.
      const [, line] = /(?:at line |:(?=\d+:\w+$))(\d+)/.exec(String(error)) ?? [];
      throw refusal(
        file,
        `it is cut off, or is not valid JSON, YAML or XML${line ? ` in line ${line}` : ''}. ${EXPECTED}`,
        error,
      );
    }),
  );
  const top = fieldsOf(root.opencvstorage ?? root.calibrationdata ?? root);
  const isGyroflow = 'fisheyeparams' in top;
  const isOldStandard = isTrue(top.useopencvstandard) && !isTrue(top.useopencvfisheye);
  const camera = isGyroflow ? fieldsOf(isOldStandard ? top.calibparams : top.fisheyeparams) : top;

  const matrix = numbersOf(camera.cameramatrix ?? camera.k ?? camera.mtx);
  if (matrix.length === 0) throw refusal(file, `it has no camera_matrix. ${EXPECTED}`);
  const [fx, , cx, , fy, cy] = matrix;
  if (matrix.length !== 9 || !matrix.every(Number.isFinite) || !(fx > 0 && fy > 0) || matrix[6] || matrix[7]) {
    throw refusal(file, 'its camera_matrix is not the nine numbers fx 0 cx, 0 fy cy, 0 0 1. Correct it');
  }
  if (top.digitallens) {
    throw refusal(file, 'it describes a digital stretch such as SuperView, which is not modelled. Leave out `lens`');
  }
  const coefficients = numbersOf(
    ['distortioncoefficients', 'distortioncoeffs', 'distcoeffs', 'distcoeff', 'distortion', 'dist', 'd']
      .map((key) => camera[key])
      .find(Boolean),
  );
  const stated = statedModel(top, file) ?? (isGyroflow ? (isOldStandard ? 'standard' : 'fisheye') : undefined);
  // OpenCV's own calibration gives four coefficients only for a fisheye.
  const model = stated ?? (coefficients.length === 4 ? 'fisheye' : 'standard');
  const counts = COEFFICIENT_COUNTS[model];
  // Gyroflow pads them with zeros.
  const fits = counts.some((count) => coefficients.length >= count && !coefficients.slice(count).some(Boolean));
  if (!fits || !coefficients.every(Number.isFinite)) {
    throw refusal(
      file,
      `a ${model} lens needs ${counts.join(' or ')} numbers as its distortion_coefficients. Correct them`,
    );
  }
  return {
    size: sizeOf(top, file),
    focal: { x: fx, y: fy },
    centre: isGyroflow && !isTrue(top.asymmetrical) ? undefined : { x: cx, y: cy },
    model,
    isModelGuessed: !stated && model === 'fisheye',
    coefficients,
    ...readoutOf(top, file),
  };
}

async function parse(text: string): Promise<unknown> {
  if (text.startsWith('<')) {
    const { XMLParser } = await import('fast-xml-parser');
    return new XMLParser({ processEntities: false, parseTagValue: false }).parse(text, true) as unknown;
  }
  // YAML takes in JSON. OpenCV's first line is no valid directive, and its JSON may have comments.
  const yaml = text.replace(/^%YAML.*/, '').replace(/^\s*\/\/.*/gm, '');
  return (await import('yaml')).parse(yaml.replaceAll('\t', '    '), {
    logLevel: 'error',
  }) as unknown;
}

function statedModel({ distortionmodel, fisheyemodel }: Fields, file: UserFile): Calibration['model'] | undefined {
  if (typeof distortionmodel !== 'string' || !distortionmodel) {
    return fisheyemodel === undefined ? undefined : isTrue(fisheyemodel) ? 'fisheye' : 'standard';
  }
  const model = MODELS.get(plain(distortionmodel));
  if (model) return model;
  throw refusal(
    file,
    `its model ${JSON.stringify(distortionmodel)} is neither OpenCV's standard one nor its fisheye. Leave out \`lens\``,
  );
}

function sizeOf(top: Fields, file: UserFile): Size | undefined {
  const { w, h } = fieldsOf(top.calibdimension);
  const sides = [w ?? top.imagewidth ?? top.width, h ?? top.imageheight ?? top.height];
  const numbers = numbersOf(top.imagesize ?? top.resolution ?? top.dim ?? sides);
  if (numbers.length === 0) return undefined;
  const [width, height] = numbers;
  if (width >= 1 && height >= 1 && Number.isFinite(width * height)) return { width, height };
  throw refusal(file, 'its image width and height are not two numbers of pixels. Correct them');
}

/** Gyroflow's readout. A time of 0 is one that nobody measured, and a negative one runs the other way. */
function readoutOf(top: Fields, file: UserFile): Pick<Calibration, 'readoutMs' | 'readoutDirection'> {
  const timeIn = ({ framereadouttime }: Fields): number | undefined => {
    const [time = 0] = numbersOf(framereadouttime);
    if (!Number.isFinite(time))
      throw refusal(file, 'its frame_readout_time is not a number of milliseconds. Correct it');
    return time || undefined;
  };
  const way = top.framereadoutdirection ?? 0;
  const direction = DIRECTIONS.find(([name], number) => [name, `${number}`].includes(plain(JSON.stringify(way))))?.[1];
  if (!direction) throw refusal(file, 'its frame_readout_direction is not one that Gyroflow writes. Correct it');
  const modes = (Array.isArray(top.compatiblesettings) ? top.compatiblesettings : []).map(fieldsOf);
  return {
    readoutDirection: direction === 'down' && (timeIn(top) ?? 0) < 0 ? 'up' : direction,
    readoutMs: ({ width }, rate) => {
      if (isTrue(top.globalshutter)) return 0;
      const atRate = modes.filter(({ fps }) => Math.abs(Number(fps) / rate - 1) < 0.01);
      const isOwnRate = Math.abs(Number(top.fps) / rate - 1) < 0.01;
      const mode = atRate.find((one) => Number(one.width) === width) ?? (isOwnRate ? top : atRate.at(0));
      const time = timeIn({ ...top, ...mode });
      return time && Math.abs(time);
    },
  };
}

function fieldsOf(value: unknown): Fields {
  if (typeof value !== 'object' || !value) return {};
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [plain(key), field]));
}

function plain(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d]/g, '');
}

/** The numbers of nested lists, of OpenCV's matrices, or of text between spaces. What is no number gives NaN. */
function numbersOf(value: unknown): number[] {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value)) return value.flatMap(numbersOf);
  if (typeof value === 'string') return value.split(/\s+/).filter(Boolean).map(Number);
  if (typeof value === 'object') return numbersOf(fieldsOf(value).data ?? NaN);
  return [typeof value === 'number' ? value : NaN];
}

function isTrue(value: unknown): boolean {
  return /^"?(true|1)"?$/i.test(JSON.stringify(value ?? false));
}
