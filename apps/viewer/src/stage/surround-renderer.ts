import { longerSide } from '@rollstitch/core';
import type { Pyramid } from '../results.ts';
import type { Gaze, Surround } from './gaze.ts';

/** One triangle that covers the view. `screen` runs from -1 to 1, rightward and downward. */
const VERTEX_SHADER = `#version 300 es
out vec2 screen;
void main() {
  vec2 corner = vec2(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0);
  screen = vec2(corner.x, -corner.y);
  gl_Position = vec4(corner, 0.0, 1.0);
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform sampler2D picture;
uniform vec2 halfView;  // the tangents of half the field of view
uniform vec2 gaze;      // yaw and pitch
uniform vec2 centre;    // of the horizon, in shares of the picture
uniform vec2 radius;    // in shares of the picture's width and height
uniform vec2 shape;     // whether it is a sphere, and whether it wraps
in vec2 screen;
out vec4 colour;
void main() {
  vec2 p = screen * halfView;
  vec3 ray = vec3(p.x, p.y * cos(gaze.y) + sin(gaze.y), cos(gaze.y) - p.y * sin(gaze.y));
  float drop = ray.y / length(ray.xz);
  vec2 at = centre + radius * vec2(gaze.x + atan(ray.x, ray.z), shape.x > 0.5 ? atan(drop) : drop);
  vec4 texel = texture(picture, at);
  bool inside = abs(at.y - 0.5) <= 0.5 && (shape.y > 0.5 || abs(at.x - 0.5) <= 0.5);
  colour = inside ? vec4(texel.rgb * texel.a, texel.a) : vec4(0.0);
}`;

/** Draws what a camera in the middle of a panorama sees. */
export interface SurroundRenderer {
  readonly draw: (gaze: Gaze) => void;
  readonly dispose: () => void;
}

/** Undefined where the browser has no WebGL 2. */
export function createSurroundRenderer(
  canvas: HTMLCanvasElement,
  pyramid: Pyramid,
  { width, height, radiusPx, horizonY, kind, wraps }: Surround,
): SurroundRenderer | undefined {
  const gl = canvas.getContext('webgl2', { antialias: false, depth: false });
  if (!gl) return undefined;
  const program = useShaders(gl);
  const texture = bindPicture(gl, pyramid, wraps);
  const set = (name: string, x: number, y: number): void => gl.uniform2f(gl.getUniformLocation(program, name), x, y);
  set('centre', 0.5, (horizonY + 0.5) / height);
  set('radius', radiusPx / width, radiusPx / height);
  set('shape', Number(kind === 'spherical'), Number(wraps));
  return {
    draw: ({ yaw, pitch, field }) => {
      gl.viewport(0, 0, canvas.width, canvas.height);
      set('halfView', (Math.tan(field / 2) * canvas.width) / canvas.height, Math.tan(field / 2));
      set('gaze', yaw, pitch);
      gl.drawArrays(gl.TRIANGLES, 0, 3);
    },
    dispose: () => {
      gl.deleteTexture(texture);
      gl.deleteProgram(program);
    },
  };
}

function useShaders(gl: WebGL2RenderingContext): WebGLProgram {
  const program = gl.createProgram();
  const attach = (type: GLenum, source: string): void => {
    const shader = gl.createShader(type) as WebGLShader;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  };
  attach(gl.VERTEX_SHADER, VERTEX_SHADER);
  attach(gl.FRAGMENT_SHADER, FRAGMENT_SHADER);
  gl.linkProgram(program);
  gl.useProgram(program);
  return program;
}

/** Loads the finest level that fits in a texture. */
function bindPicture(gl: WebGL2RenderingContext, pyramid: Pyramid, wraps: boolean): WebGLTexture {
  const maxSide = gl.getParameter(gl.MAX_TEXTURE_SIZE) as number;
  const { width, height, data } = pyramid.find((level) => longerSide(level) <= maxSide) ?? pyramid[pyramid.length - 1];
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, data);
  gl.generateMipmap(gl.TEXTURE_2D);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, wraps ? gl.REPEAT : gl.CLAMP_TO_EDGE);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
  return texture;
}
