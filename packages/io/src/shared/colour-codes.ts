import { clamp, type Matrix3, type Rgba16Picture, type RgbaPicture } from '@rollstitch/core';

/** A colour space by the code points of ITU-T H.273, which HEIC's and AVIF's colour box uses. */
export interface ColourCodes {
  readonly primaries: number;
  readonly transfer: number;
}

const P3_TO_SRGB: Matrix3 = [1.22494, -0.22494, 0, -0.04206, 1.04206, 0, -0.01964, -0.07864, 1.09827];

/** From linear light in each gamut that is wider than sRGB's: BT.2020, and P3 with either white. */
const TO_SRGB: Readonly<Partial<Record<number, Matrix3>>> = {
  9: [1.66049, -0.58764, -0.07285, -0.12455, 1.1329, -0.00835, -0.01815, -0.10058, 1.11873],
  11: P3_TO_SRGB,
  12: P3_TO_SRGB,
};

/** HDR's diffuse white in cd/m², from ITU-R BT.2408. */
const PAPER_WHITE = 203;
/** HDR is kept as it is up to this share of paper white, and the rest is squeezed into what is left. */
const KNEE = 0.6;

/** From a signal to linear light, where that differs from sRGB: linear, PQ, and HLG on a display of 1000 cd/m². */
const TO_LIGHT: Readonly<Partial<Record<number, (signal: number) => number>>> = {
  8: (signal) => signal,
  16: (signal) => {
    const power = signal ** (1 / 78.84375);
    return rolledOff(1e4 * (Math.max(power - 0.8359375, 0) / (18.8515625 - 18.6875 * power)) ** (1 / 0.1593017578125));
  },
  18: (signal) => {
    const scene = signal <= 0.5 ? signal ** 2 / 3 : (Math.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
    return rolledOff(1000 * scene ** 1.2);
  },
};

const LIGHT_STEPS = 65535;

/** Whether some primaries reach beyond those of sRGB. */
export function isWideGamut(primaries: number): boolean {
  return primaries in TO_SRGB;
}

/** Converts a picture, in place, from the colours that a colour box names to sRGB. */
export function convertToSrgb({ data }: RgbaPicture | Rgba16Picture, { primaries, transfer }: ColourCodes): void {
  if (!isWideGamut(primaries) && !(transfer in TO_LIGHT)) return;
  const [matrix, toLight] = [TO_SRGB[primaries] ?? [1, 0, 0, 0, 1, 0, 0, 0, 1], TO_LIGHT[transfer] ?? lightOfSrgb];
  const white = 256 ** data.BYTES_PER_ELEMENT - 1;
  const lights = Float32Array.from({ length: white + 1 }, (_, level) => LIGHT_STEPS * toLight(level / white));
  const levels = Uint16Array.from({ length: LIGHT_STEPS + 1 }, (_, i) => white * srgbOfLight(i / LIGHT_STEPS) + 0.5);
  for (let i = 0; i < data.length; i += 4) {
    const red = lights[data[i]];
    const green = lights[data[i + 1]];
    const blue = lights[data[i + 2]];
    for (let c = 0; c < 3; c++) {
      const light = matrix[3 * c] * red + matrix[3 * c + 1] * green + matrix[3 * c + 2] * blue;
      data[i + c] = levels[Math.round(clamp(light, 0, LIGHT_STEPS))];
    }
  }
}

function rolledOff(candelas: number): number {
  const light = candelas / PAPER_WHITE;
  return light <= KNEE ? light : 1 - (1 - KNEE) ** 2 / (light + 1 - 2 * KNEE);
}

function lightOfSrgb(signal: number): number {
  return signal <= 0.04045 ? signal / 12.92 : ((signal + 0.055) / 1.055) ** 2.4;
}

function srgbOfLight(light: number): number {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
}
