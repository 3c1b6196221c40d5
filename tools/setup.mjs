// Installs the locked dependencies unless they are already there, so that every npm script works in a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const packagesIn = (lockfile) => (existsSync(lockfile) ? JSON.parse(readFileSync(lockfile, 'utf8')).packages : {});
const installed = packagesIn('node_modules/.package-lock.json');
const isMissing = ([path, { version, optional }]) => path !== '' && !optional && installed[path]?.version !== version;

if (Object.entries(packagesIn('package-lock.json')).some(isMissing)) {
  console.error('Installing the dependencies…');
  // No dependency needs its install script, and node-av's would download an ffmpeg program that we never call.
  execSync('npm install --ignore-scripts --include=dev', { stdio: ['ignore', 2, 2] });
}
