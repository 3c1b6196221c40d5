import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

const BINARY_TYPES = [
  'ArrayBuffer',
  'Uint8Array',
  'Uint8ClampedArray',
  'Uint16Array',
  'Int16Array',
  'Uint32Array',
  'Int32Array',
  'Float32Array',
  'Float64Array',
];

/** Node's environment, fit for numerical code and native modules. */
export default class NumericalEnvironment extends TestEnvironment {
  async setup() {
    await super.setup();
    // Arrays made outside the sandbox, by sharp for one, must pass `instanceof` inside it.
    for (const name of BINARY_TYPES) this.global[name] = globalThis[name];
    // A property of the sandbox's global object is some 90 times slower to read than a lexical binding.
    const bindings = ['Math', 'Number', ...BINARY_TYPES].map((name) => `const ${name} = globalThis.${name};`);
    runInContext(bindings.join(''), this.getVmContext());
  }
}
