import { scaleWarp, type Rect, type RgbaPicture } from '@rollstitch/core';
import { remap } from '@rollstitch/warp';
import type { Example, MethodScore, PairPictures } from '../compare/comparison.ts';
import { markup, type Markup } from './html.ts';
import { formatFigure } from './text.ts';

/** Turns a picture into the bytes of a JPEG file. */
export type JpegEncoder = (picture: RgbaPicture) => Promise<Uint8Array>;

/** Details are enlarged to this side before they are encoded, as JPEG would smear fringes one pixel wide. */
const DETAIL_SIDE_PX = 360;
const HEADINGS = { typical: 'A typical pair', hardest: 'The hardest pair sampled' };

/** One pair as each method aligns it: close up, as an overlay and as a blend. */
export async function exampleSection(
  example: Example,
  methods: readonly MethodScore[],
  encode: JpegEncoder,
): Promise<Markup> {
  const { from, to, kind, detail, pictures } = example;
  const gallery = async (
    cellPx: number,
    view: (pictures: PairPictures) => RgbaPicture,
    marked = false,
  ): Promise<Markup> => {
    const figures: Markup[] = [];
    for (const [i, { name, pairs }] of methods.entries()) {
      const score = pairs.find((pair) => pair.from === from && pair.to === to);
      const picture = pictures[i] && view(pictures[i]);
      const shown = picture
        ? markup`<div class="picture"><img alt="${name}" src="${dataUrl(await encode(picture))}">${marked && marker(detail, picture)}</div>`
        : markup`<div class="picture failed">Failed: ${score?.failure}</div>`;
      const figuresText = picture && `${formatFigure(score?.errorPx, 2)} px · RMSE ${formatFigure(score?.nccRmse, 3)}`;
      figures.push(
        markup`<figure tabindex="-1">${shown}<figcaption><b>${name}</b><br><span class="faint">${figuresText}</span></figcaption></figure>`,
      );
    }
    return markup`<div class="grid" style="--cell: ${cellPx}px">${figures}</div>`;
  };
  return markup`
<h2>${HEADINGS[kind]}: frames ${from} and ${to}</h2>
<p>Frame ${from}, warped by each method, is drawn in red over frame ${to} in green. Where they agree the picture is
yellow; red and green fringes are misalignment. The figures are this pair's error and NCC RMSE. Click a picture to enlarge it.</p>
<h3>Close up, where the methods differ most</h3>
${await gallery(158, ({ overlay }) => enlarge(overlay, detail))}
<h3>Overlays, with the close-up marked</h3>
${await gallery(226, ({ overlay }) => overlay, true)}
<h3>Blends, in which misalignment shows as blur and double edges</h3>
${await gallery(226, ({ blend }) => blend)}`;
}

function enlarge(picture: RgbaPicture, { x, y, width }: Rect): RgbaPicture {
  const scale = Math.max(1, DETAIL_SIDE_PX / width);
  const side = Math.round(scale * width);
  const warp = scaleWarp(scale, { x: -scale * x, y: -scale * y });
  return remap(picture, warp, { width: side, height: side }, { outside: 'edge' }).picture;
}

function marker({ x, y, width, height }: Rect, picture: RgbaPicture): Markup {
  const [left, across] = [x, width].map((length) => ((100 * length) / picture.width).toFixed(2));
  const [top, down] = [y, height].map((length) => ((100 * length) / picture.height).toFixed(2));
  return markup`<div class="marker" style="left: ${left}%; top: ${top}%; width: ${across}%; height: ${down}%"></div>`;
}

function dataUrl(jpeg: Uint8Array): string {
  const CHUNK = 8192;
  let binary = '';
  for (let i = 0; i < jpeg.length; i += CHUNK) binary += String.fromCharCode(...jpeg.subarray(i, i + CHUNK));
  return `data:image/jpeg;base64,${btoa(binary)}`;
}
